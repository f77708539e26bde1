"""Another writer, who holds the write lock for longer than anyone waits."""

import threading
from contextlib import closing, contextmanager
from unittest import mock

from django.db import connection

from audit import lock
from core import busy


@contextmanager
def lock_held():
    held = _by_a_thread if connection.vendor == "sqlite" else _by_a_connection
    with mock.patch.object(busy, "WAIT_SECONDS", 0.05), held():
        yield


@contextmanager
def _by_a_thread():
    taken, done = threading.Event(), threading.Event()

    def hold():
        with lock._writers:
            taken.set()
            done.wait()

    holder = threading.Thread(target=hold)
    holder.start()
    taken.wait()
    try:
        yield
    finally:
        done.set()
        holder.join()


@contextmanager
def _by_a_connection():
    # The test's own transaction has the usual lock until the test ends, so both use another.
    number = lock._CHAIN_LOCK + 1
    with closing(connection.copy()) as other, mock.patch.object(lock, "_CHAIN_LOCK", number):
        other.cursor().execute("SELECT pg_advisory_lock(%s)", [number])
        yield
