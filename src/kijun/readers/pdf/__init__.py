"""Reads criteria tables from a PDF, which is how JMA publishes them.

A PDF has no cells: it only draws characters (glyphs) and ruled lines (rules) at positions. The tables are
rebuilt in these steps, which `document.read_pdf` runs:

1. `container` opens the file, and checks that it is whole.
2. `drawing` records the glyphs and rules of each page.
3. `ruling` finds the tables and cells that the rules make, and `document` puts each glyph in its cell.
4. `lettering` turns a cell's glyphs into text.
5. `joining` joins the parts of a table that runs over several pages.

If it is not certain which cell a glyph is in, the file is refused.
"""
