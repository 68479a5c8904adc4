"""From files and downloads to the catalog, by one path for the admin, the API and the command line."""
