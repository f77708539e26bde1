import tempfile
from typing import Any

from jobs import queue
from jobs.commands import CeleryCommand


class Command(CeleryCommand):
    help = "Run Celery beat, for reminders and for sweeping up unfinished work. It needs REDIS_URL."
    role = "beat"

    def start(self, options: dict[str, Any]) -> None:
        # Nothing need be remembered between runs: reminders are told once, whenever they run.
        queue.run_hourly()
        with tempfile.TemporaryDirectory() as folder:
            self.celery(f"--schedule={folder}/schedule")
