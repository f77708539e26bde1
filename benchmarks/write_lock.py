"""Measures how long each step of a certificate holds the write lock, on PostgreSQL."""

import statistics
import time
from collections.abc import Callable
from typing import Any

from benchmarks.measure import Figure, installed

SAVES_EACH = 40
WORKING_SECONDS = 250 * 8 * 3600
CERTIFICATES = 10_000_000


def inside(rounds: int) -> dict[str, float]:
    from django.db import connection, transaction

    from calibration.signed import content
    from certificates.services import certificate_issue
    from harness import seed
    from jobs import queue

    held: dict[str, list[float]] = {}
    since: list[float] = []

    def release() -> None:
        if since:
            list(held.values())[-1][-1] += time.perf_counter() - since.pop()

    def watch(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if "pg_advisory_xact_lock" in sql and not since:
            since.append(time.perf_counter())
            transaction.on_commit(release)
        return execute(sql, *rest)

    def step(name: str, work: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        held[name] = [*held.pop(name, []), 0]
        with connection.execute_wrapper(watch):
            return work(*arguments, **named)

    shop = seed.workshop()
    for _ in range(rounds):
        record = step("start", shop.start, step("register", shop.instrument, "ZK-500"))
        record = step("save", shop.measure, shop.measure(record), wear=1.5)
        record = step("submit", shop.submit, record)
        shown = content.with_digest(record)[1]
        step("approve", certificate_issue, signer=shop.approver, record=record, shown=shown)
        step("store", queue.run_due)
    return {name: statistics.median(seconds) for name, seconds in held.items()}


def run(quick: bool) -> dict[str, Figure]:
    """Returns the share of working hours for which ten million certificates a year would hold the lock."""
    with installed(full_stack=True) as installation:
        held = installation.call("benchmarks.write_lock.inside", 5 if quick else 21)
    each = sum(held.values()) + (SAVES_EACH - 1) * held["save"]
    steps = ", ".join(f"{name} {seconds * 1000:.1f}" for name, seconds in held.items())
    detail = f"{each * 1000:.0f} ms for a certificate with {SAVES_EACH} saves; ms: {steps}"
    return {"write_lock_share": Figure(each * CERTIFICATES / WORKING_SECONDS, detail)}
