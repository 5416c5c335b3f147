"""A writer for each format of the one document model."""
