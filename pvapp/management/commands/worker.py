import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connections

from pvapp.celery import app


class Command(BaseCommand):
    help = "Run studies from the broker, as a Celery worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=int, default=0, help="studies at a time; default: one a core")

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        if not settings.CELERY_BROKER_URL:
            raise CommandError("Set PVAPP_BROKER_URL, such as redis://localhost:6379/0. Without it, `serve` is enough.")
        connections.close_all()  # the worker forks, and a connection cannot be shared
        if hasattr(os, "nice"):
            os.nice(10)  # pages come first, where they share a machine
        # With these three, a worker may stop taking tasks after Redis restarts.
        alone = [f"--without-{feature}" for feature in ("heartbeat", "gossip", "mingle")]
        app.worker_main(["worker", "--loglevel=INFO", f"--concurrency={concurrency}", *alone])
