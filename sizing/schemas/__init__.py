"""One schema for each kind of study, shared by the form, the API and the command line."""
