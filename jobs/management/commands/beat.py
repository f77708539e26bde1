import tempfile
from typing import Any

from core.commands import LaboratoryCommand
from jobs import queue
from jobs.management.commands.worker import start_celery


class Command(LaboratoryCommand):
    help = "Run Celery beat, for reminders and for sweeping up unfinished work. It needs REDIS_URL."

    def handle(self, *args: Any, **options: Any) -> None:
        # Nothing need be remembered between runs: reminders are told once, whenever they run.
        queue.run_hourly()
        with tempfile.TemporaryDirectory() as folder:
            start_celery("beat", f"--schedule={folder}/schedule")
