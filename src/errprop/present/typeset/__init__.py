"""Numbers, units, symbols and formulas, each as LaTeX and as plain text at once."""
