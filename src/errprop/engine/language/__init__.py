"""From the text of a cell to statements, each with its place in the cell."""
