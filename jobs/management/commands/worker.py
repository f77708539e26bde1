from argparse import ArgumentParser
from typing import Any

from jobs.commands import CeleryCommand


class Command(CeleryCommand):
    help = "Run a Celery worker for PDFs, batches, imports and mail. It needs REDIS_URL."
    role = "worker"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--concurrency", type=int, default=2, help="the number of processes")

    def start(self, options: dict[str, Any]) -> None:
        self.celery(
            f"--concurrency={options['concurrency']}", "--without-gossip", "--without-mingle"
        )
