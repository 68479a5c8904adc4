import contextlib
import signal
import sys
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

LOOPBACK = "127.0.0.1"
BEHIND_A_PROXY = {"trusted_proxy": "*", "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}


class Command(BaseCommand):
    help = "Serve the pages and the API. With no broker set, also run the studies."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--host", default=LOOPBACK, help="default: this computer only; another needs PVAPP_PUBLIC")

    def handle(self, *args: Any, port: int, host: str = LOOPBACK, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError("--port must be between 0 and 65535.", returncode=2)
        if host != LOOPBACK and not settings.PUBLIC:
            raise CommandError("To serve other computers, set PVAPP_PUBLIC=1. See docs/operations.md.", returncode=2)
        tuning = {"threads": 8, "max_request_body_size": MAX_STREAMED_BYTES + 2**20, "connection_limit": 400}
        try:
            server = waitress.create_server(
                application, host=host, port=port, **tuning, **BEHIND_A_PROXY if settings.PUBLIC else {}
            )
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise CommandError(f"Cannot listen on port {port} ({reason}). Try another with --port.") from None
        signal.signal(signal.SIGTERM, lambda *_signal: sys.exit())  # a container's first process has no default for it
        if not settings.CELERY_BROKER_URL:
            embedded.resume()
        threading.Thread(target=warm_up, daemon=True).start()  # while the user is still logging in

        address = f"http://{host}:{server.effective_port}"
        self.stdout.write(f"pvapp is at {address}/ (Ctrl+C stops it). Its data is in {settings.DATA_DIR}")
        if needs_administrator():
            address = f"https://{settings.ALLOWED_HOSTS[0].lstrip('.')}" if settings.PUBLIC else address
            self.stdout.write(
                f"\nOpen this link to create the administrator. It works once.\n\n  {address}{first_run_path()}\n"
            )
        self.stdout.flush()
        with contextlib.suppress(KeyboardInterrupt):
            server.run()  # until Ctrl+C or SIGTERM
        if not settings.CELERY_BROKER_URL:
            embedded.stop()
