import signal
import sys
from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse

from accounts.models import Laboratory
from accounts.services import setup_token
from certificates import keys
from gaugebook.threads import THREADS
from jobs import inprocess
from printing.libraries import require_libraries

LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Command(BaseCommand):
    help = "Migrate the database and serve Gaugebook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", default=8000, type=int)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        require_libraries()
        call_command("migrate", verbosity=0, stdout=self.stdout)
        keys.current()
        if host not in LOOPBACK and not settings.SITE_URL:
            # Accept any host name, since people on a local network use various names for the
            # machine. This is safe because no link is built from the Host header.
            settings.ALLOWED_HOSTS = ["*"]
        elif host not in ("0.0.0.0", "::"):
            settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]
        if not 0 <= port <= 65535:
            # Refuse the port here. The system would take it modulo 65536, and listen on another
            # port.
            raise CommandError(f"--port must be from 0 to 65535, not {port}.")
        try:
            server = waitress.create_server(
                get_wsgi_application(),
                host=host,
                port=port,
                threads=THREADS,
                ident="Gaugebook",
                connection_limit=500,
                asyncore_use_poll=True,
                # Allow more than the upload limit, so that Django can explain the refusal of a
                # large file.
                max_request_body_size=5 * settings.MAX_UPLOAD_BYTES,
                # Pass X-Forwarded headers on to Django only if a proxy is configured.
                clear_untrusted_proxy_headers=not (settings.BEHIND_TLS_PROXY or settings.PROXIES),
            )
        except (OSError, ValueError, OverflowError) as error:
            raise CommandError(
                f"can't listen on {host}:{port} ({error}). Try --host or --port."
            ) from None
        self._announce(host, getattr(server, "effective_port", port))
        if not settings.REDIS_URL:
            inprocess.start()
        connection.close()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        server.run()

    def _announce(self, host: str, port: int) -> None:
        local_host = (
            "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        )
        address = settings.SITE_URL or f"http://{local_host}:{port}"
        self.stdout.write(
            f"Gaugebook is serving at {address}/ with its data in {settings.DATA_FOLDER}"
        )
        if not Laboratory.objects.exists():
            link = address + reverse("setup", args=[setup_token()])
            self.stdout.write(f"Set up your laboratory (首次设置). This link works once:\n  {link}")
        self.stdout.flush()
