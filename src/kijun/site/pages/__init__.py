"""What each kind of page holds. Its template, in `../templates`, decides how it looks.

A page is a class that names its `template`, and whose attributes and methods the template reads as
`page`. So a method with no caller in Python is used by a template. A `find` classmethod returns None if
the path names nothing, which the server answers with a 404. `base` has the base classes, and `facts`
lists any resource's triples. Every other module holds one family of pages.

To add a page, write its class and template, and name it in `find_page` and `all_paths` of `../paths.py`.
"""
