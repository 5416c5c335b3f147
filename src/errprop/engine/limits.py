"""Sizes past which a cell is refused at once."""

CELL_BYTES = 1_000_000
INPUTS = 2_000
NESTING = 100
TAYLOR_ORDER = 8
TAYLOR_TERMS = 300_000
ROWS = 5_000_000
TABLE_BYTES = 200_000_000  # unpacked
SHEET_CELLS = 25_000_000  # from A1 to the last row and column in use, empty ones too
DRAWS = 2_000_000_000
