"""A job writes `started` into the installation's folder, and ends when the test writes `go-PID`."""

import os
import time
from pathlib import Path

from accounts import notices
from accounts.models import User
from audit import trail
from harness.servers import wait_until
from jobs import queue
from metrology.text import Text


def _last(name):
    with Path("started").open("a") as started:
        print(name, os.getpid(), file=started)
    go = Path(f"go-{os.getpid()}")
    wait_until(go.exists, "the test's word")
    if go.read_text():
        raise RuntimeError(go.read_text())


@queue.task("long", "Long")
def long(key):
    _last("long")


@queue.task("locking", "Locking")
def locking(key):
    """As an import does, it holds the write lock. It then goes on for a little without it."""
    with trail.writing():
        _last("locking")
    time.sleep(0.5)


@queue.task("chore", "Chore", low_priority=True)
def chore(key):
    _last("chore")


@trail.writing()
def enqueue(name, count=1):
    for key in range(count):
        queue.TASKS[name].enqueue(key)


@trail.writing()
def enqueue_mail(count):
    notices.mail_password_link(User.objects.get(username="manager"))
    for number in range(count):
        notices.notify(key=str(number), customer_key=None, text=Text("消息", "News"), path="")


def work():
    """A worker that looks for jobs far more eagerly than a real one."""
    print("looking", flush=True)
    while True:
        queue.run_due()
        time.sleep(0.02)
