"""With Redis, Celery tells workers that jobs are due, and Celery beat runs the schedule."""

import logging
import time
from urllib.parse import parse_qs, urlencode, urlsplit

from celery import Celery, signals
from django.conf import settings
from django.db import close_old_connections
from kombu.exceptions import OperationalError

from jobs import inprocess, queue

logger = logging.getLogger("gaugebook.jobs")
SENT_IN_A_SWEEP = 1000
QUIET_SECONDS = 5
LAST_MAIL_SECONDS = 5


def _verifying(url: str) -> str:
    """Returns the Redis URL with options that verify a TLS server's certificate and host name.

    Celery verifies neither by default. Options that the URL already has are kept.
    """
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    chosen = parse_qs(parts.query)
    if chosen.get("ssl_cert_reqs") in (["none"], ["CERT_NONE"]):
        return url
    checks = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    added = urlencode({name: value for name, value in checks.items() if name not in chosen})
    return parts._replace(query="&".join(filter(None, (parts.query, added)))).geturl()


app = Celery("gaugebook", broker=_verifying(settings.REDIS_URL))
app.conf.update(
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    # A worker retries Redis for ever. A web request gives up after a second: see `send`.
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


def send() -> None:
    """Asks a worker to run one job."""
    global _quiet_until
    if time.monotonic() < _quiet_until:
        return
    try:
        with app.connection_for_write(
            transport_options={"max_retries": 0, "socket_timeout": 1}
        ) as broker:
            app.send_task("gaugebook.run", connection=broker, retry=False, ignore_result=True)
        return
    except OperationalError as error:
        logger.warning("the connection to Redis failed (%s); the job waits for a sweep", error)
    except Exception:
        logger.exception("Celery failed, so no worker hears of the job")
    # Stop sending for a while, so that a batch does not wait for the same failure for each record.
    _quiet_until = time.monotonic() + QUIET_SECONDS


def _run(_job_key: int | None = None) -> None:
    """Runs the most urgent job.

    Messages from version 1.0.0 name a job, and that argument is ignored.
    """
    queue.wake_mail.set()
    close_old_connections()
    queue.run_next(queue.ALL_BUT_MAIL)


def _sweep() -> None:
    close_old_connections()
    for _ in range(queue.due().exclude(queue.in_lane(queue.Lane.MAIL))[:SENT_IN_A_SWEEP].count()):
        send()


def _hourly() -> None:
    close_old_connections()
    queue.run_hourly()


def _start_mail(**signal: object) -> None:
    """Starts the mail thread in a process of the worker's pool.

    The worker's main process gets no thread, because it forks, and forking with threads is unsafe.
    """
    runner = inprocess.start_mail()
    # At shutdown, let the current mail finish. A mail that is not yet noted as sent would be sent
    # again.
    signals.worker_process_shutdown.connect(
        lambda **signal: runner.finish(LAST_MAIL_SECONDS), weak=False
    )


signals.worker_process_init.connect(_start_mail)
for _name, _task in (("run", _run), ("sweep", _sweep), ("hourly", _hourly)):
    app.task(_task, name=f"gaugebook.{_name}")
