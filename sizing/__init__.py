"""Studies: their input, the jobs that run them, and their API and pages."""
