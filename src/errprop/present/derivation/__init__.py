"""The working, as a careful student writes it by hand."""
