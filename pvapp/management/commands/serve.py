import contextlib
import threading
from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management import BaseCommand, CommandError

from catalog.formats.files import MAX_STREAMED_BYTES
from catalog.jobs import embedded
from pvapp.first_run import first_run_path, needs_administrator
from pvapp.wsgi import application
from sizing.jobs import warm_up


class Command(BaseCommand):
    help = "Serve on this computer (loopback only). With no broker set, also run the studies."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError("--port must be between 0 and 65535.", returncode=2)
        try:
            server = waitress.create_server(
                application, host="127.0.0.1", port=port, threads=8, max_request_body_size=MAX_STREAMED_BYTES + 2**20
            )
        except OSError as error:
            raise CommandError(f"Cannot listen on port {port} ({error.strerror}). Try another with --port.") from None
        if not settings.CELERY_BROKER_URL:
            embedded.resume()
        threading.Thread(target=warm_up, daemon=True).start()  # while the user is still logging in

        address = f"http://127.0.0.1:{server.effective_port}"
        self.stdout.write(f"pvapp is at {address}/ (Ctrl+C stops it). Its data is in {settings.DATA_DIR}")
        if needs_administrator():
            self.stdout.write(
                f"\nOpen this link to create the administrator. It works once.\n\n  {address}{first_run_path()}\n"
            )
        self.stdout.flush()
        with contextlib.suppress(KeyboardInterrupt):
            server.run()
