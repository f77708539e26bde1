"""The write lock, which keeps the audit chain in one line and certificate numbers without gaps."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import OperationalError, connection, transaction

from core import busy

# The key of the advisory lock on PostgreSQL.
_CHAIN_LOCK = 17025
# On SQLite, the threads of one process queue here, because SQLite's own waiting polls and is unfair.
_writers = threading.RLock()


@contextmanager
def _turn_among_threads() -> Iterator[None]:
    if not _writers.acquire(timeout=busy.WAIT_SECONDS):
        raise busy.Busy
    try:
        yield
    finally:
        _writers.release()


@contextmanager
def writing() -> Iterator[None]:
    """Opens a transaction that excludes all other writers, on either database.

    What a service reads therefore stays true until it commits. Raises `Busy` after too long a wait.
    """
    sqlite = connection.vendor == "sqlite"
    try:
        with _turn_among_threads() if sqlite else nullcontext(), transaction.atomic():
            if not sqlite:
                with connection.cursor() as cursor:
                    cursor.execute(
                        "SET LOCAL lock_timeout = %s; SELECT pg_advisory_xact_lock(%s)",
                        [f"{busy.WAIT_SECONDS}s", _CHAIN_LOCK],
                    )
            yield
    except OperationalError as error:
        if busy.timed_out(error):
            raise busy.Busy from error
        raise
