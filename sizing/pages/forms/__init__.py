"""The study forms, built from the schemas."""
