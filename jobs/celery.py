"""With Redis, Celery carries word of jobs to workers, and beat keeps the schedule."""

import logging
import time

from celery import Celery
from django.conf import settings
from django.db import close_old_connections

from jobs import queue

logger = logging.getLogger("gaugebook.jobs")
SENT_IN_A_SWEEP = 1000
QUIET_SECONDS = 5

app = Celery("gaugebook", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    # A worker waits for Redis for ever, and a page for a second.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 1, "health_check_interval": 30},
    beat_schedule={
        name: {
            "task": f"gaugebook.{name}",
            "schedule": seconds,
            "options": {"expires": seconds * 4},
        }
        for name, seconds in (("sweep", settings.JOB_SWEEP_SECONDS), ("hourly", 3600))
    },
)
_quiet_until = 0.0


def send(job_key: int) -> None:
    global _quiet_until
    if time.monotonic() < _quiet_until:
        return
    try:
        with app.connection_for_write(
            transport_options={"max_retries": 0, "socket_timeout": 1}
        ) as broker:
            app.send_task(
                "gaugebook.run", [job_key], connection=broker, retry=False, ignore_result=True
            )
    except Exception as error:
        # So that a batch does not wait for Redis once for each record.
        _quiet_until = time.monotonic() + QUIET_SECONDS
        logger.warning("Redis does not answer (%s); job %d waits for a sweep", error, job_key)


def _run(job_key: int) -> None:
    close_old_connections()
    queue.run(job_key)


def _sweep() -> None:
    close_old_connections()
    for key in queue.due().values_list("pk", flat=True)[:SENT_IN_A_SWEEP]:
        send(key)


def _hourly() -> None:
    close_old_connections()
    queue.run_hourly()


for _name, _task in (("run", _run), ("sweep", _sweep), ("hourly", _hourly)):
    app.task(_task, name=f"gaugebook.{_name}")
