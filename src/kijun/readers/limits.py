"""How large a table file may be. The whole country in one file is within every limit but that on pages."""

FILE_BYTES = 50_000_000
UNZIPPED_BYTES = 100_000_000
PDF_PAGES = 500
PDF_PAGE_OBJECTS = 50_000
ROWS = 200_000
COLUMNS = 256
MERGED_CELLS = 2_000_000
SPAN_ROWS = 1_000
CELL_CHARACTERS = 2_000
