import tempfile
from typing import Any

from jobs import queue
from jobs.commands import CeleryCommand


class Command(CeleryCommand):
    help = "Run Celery beat, for reminders and for sweeping up unfinished work. It needs REDIS_URL."
    role = "beat"

    def start(self, options: dict[str, Any]) -> None:
        # Beat's schedule file can be temporary, because each reminder is sent once however often
        # the hourly work runs.
        queue.run_hourly()
        with tempfile.TemporaryDirectory() as folder:
            self.celery(f"--schedule={folder}/schedule")
