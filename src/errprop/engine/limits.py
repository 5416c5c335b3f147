"""Sizes past which a cell is refused at once."""

CELL_BYTES = 1_000_000
INPUTS = 2_000
NESTING = 100
TAYLOR_ORDER = 8
TAYLOR_TERMS = 300_000
DRAWS = 2_000_000_000
