"""Shared code for the commands `gaugebook worker` and `gaugebook beat`."""

import logging
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from core.commands import DatabaseUnavailable, require_laboratory
from core.digests import digest

logger = logging.getLogger("gaugebook.jobs")
RETRY_SECONDS = 2


def _wait_for_the_database() -> None:
    """Waits until the database answers.

    After a power cut, a worker may start before PostgreSQL does.
    """
    said = ""
    while True:
        try:
            return require_laboratory()
        except DatabaseUnavailable as error:
            if str(error) != said:
                said = str(error)
                logger.warning("waiting for the database. %s", said)
            connection.close()
            time.sleep(RETRY_SECONDS)


class CeleryCommand(BaseCommand):
    requires_system_checks = []
    role: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--check", action="store_true", help="exit 1 unless one is at work on this machine"
        )

    def start(self, options: dict[str, Any]) -> None:
        raise NotImplementedError

    @property
    def heartbeat_file(self) -> Path:
        return (
            Path(tempfile.gettempdir()) / f"gaugebook-{self.role}-{digest(settings.REDIS_URL)[:12]}"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "REDIS_URL is not set. Without it, `gaugebook serve` does this work itself."
            )
        if not options["check"]:
            _wait_for_the_database()
            self.start(options)
            return
        require_laboratory()
        if (
            not self.heartbeat_file.exists()
            or time.time() - self.heartbeat_file.stat().st_mtime
            > 4 * settings.JOB_SWEEP_SECONDS + 5
        ):
            raise CommandError(f"No {self.role} has been heard from lately.")

    def celery(self, *arguments: str) -> None:
        from celery import signals

        from jobs.celery import app

        alive = signals.heartbeat_sent if self.role == "worker" else signals.after_task_publish
        alive.connect(lambda **signal: self.heartbeat_file.touch(), weak=False)
        signals.worker_ready.connect(
            lambda **signal: logger.info("the worker is ready"), weak=False
        )
        connection.close()
        try:
            app.start(["--quiet", self.role, *arguments, "--loglevel=WARNING"])
        finally:
            self.heartbeat_file.unlink(missing_ok=True)
