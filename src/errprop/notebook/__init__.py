"""The magic and its widgets."""
