"""The Django project: settings, routes, accounts and commands."""
