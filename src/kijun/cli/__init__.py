"""The `kijun` command. It parses arguments, calls the library and prints the result.

`main` lists the commands and turns errors into messages. Each command has a module of its own name, with
`configure(parser)` to declare its arguments and `run(arguments)` to return its exit status. `options`
holds the options that several share. Nothing here decides anything about criteria, so the Python API and
the server give the same answers.

Results go to standard output. Warnings, errors and progress go to standard error. A command imports slow
libraries inside `run`, so that `--help` is quick.
"""
