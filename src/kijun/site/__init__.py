"""Makes the pages and linked-data documents, for both `kijun serve` and `kijun export`.

A page is made in four steps:

1. `content.SiteContent` wraps one dataset, and remembers whatever is slow to read from it.
2. `paths.find_page` turns a path, such as "id/area/3421500", into a `Page` from the `pages` package.
3. `rendering.render` fills that page's Jinja template, with a `links.Links` to make every URL.
4. A page that is a `Resource` can also give its RDF. `framing` nests the JSON-LD form of that.

`ranking` and `maps` do the work behind a warning kind's page, and `checking` that behind the form on an
area's page. `export` writes every page to a folder. Nothing here knows of HTTP: that is in `web`. The
words on the pages are in `prose/messages`.
"""
