"""Matplotlib figures. None touches pyplot, so none is kept alive by it."""
