"""A result in words, tables and plots, for pages and documents alike."""
