"""The finish of a Word file, which pandoc has no flags for."""
