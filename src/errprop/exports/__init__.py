"""Files: each format, and the writing of it."""
