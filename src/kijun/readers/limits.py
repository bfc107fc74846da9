"""How large a file of criteria tables may be, so that a wrong or damaged file is refused quickly.

One real table has fewer than a hundred rows. The limits leave room for many tables in one file.
"""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000  # A workbook or a PDF, once it is decompressed.
ROWS = 200_000  # In a whole file.
TABLE_ROWS = 500  # In one area's table.
NOTES = 500
COLUMNS = 256
SPAN_ROWS = 1_000  # The height of a merged cell.
CELL_CHARACTERS = 2_000
HTML_TAGS = 1_000_000
WORKBOOK_CELLS = 1_000_000
WORKBOOK_TAGS = 3_000_000
WORKBOOK_PART_TAGS = 200_000  # XML elements other than cells, in one file of the archive.
PDF_PAGES = 500
PDF_PAGES_BEFORE_TABLE = 5  # A PDF with no table by this page is some other document.
PDF_PAGE_BYTES = 2_000_000
PDF_PAGE_OBJECTS = 50_000  # Characters and line segments.
PDF_PAGE_RULES = 500
PDF_TABLE_CORNERS = 2_000
