from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection

from core.commands import LaboratoryCommand


class Command(LaboratoryCommand):
    help = "Run a Celery worker for PDFs, batches, imports and mail. It needs REDIS_URL."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2, help="the number of processes")

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        start_celery(
            "worker", f"--concurrency={concurrency}", "--without-gossip", "--without-mingle"
        )


def start_celery(*arguments: str) -> None:
    if not settings.REDIS_URL:
        raise CommandError(
            "REDIS_URL is not set. Without it, `gaugebook serve` does this work itself."
        )
    from jobs.celery import app

    connection.close()
    app.start(["--quiet", *arguments, "--loglevel=WARNING"])
