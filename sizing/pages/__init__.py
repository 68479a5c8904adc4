"""Studies in the browser."""
