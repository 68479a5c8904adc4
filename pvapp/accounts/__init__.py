"""Users, their roles and their own page."""
