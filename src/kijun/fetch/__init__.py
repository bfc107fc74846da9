"""Downloads JMA's tables, annexes and reference files into a folder that `kijun build` reads.

Start at `crawl.fetch`, which follows the links from JMA's index page. For each address:

- `client` downloads it politely, and tries again after an error that may be temporary.
- `content` decides what the download is, by reading it as a build would.
- `folder` keeps it, and records where and when it came from.

`reference` lists the files that no page links, such as JMA's list of areas. `census` uses that list to
say what is still missing. `prefectures` serves the option --prefecture.

The rule throughout is that a bad download never replaces a good file.
"""
