"""Running stored studies: on Celery workers when a broker is set, else on threads of the web process."""
