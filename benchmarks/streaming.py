"""Measures the time and peak memory of verify_audit, backup and a zip, at ten times the usual size."""

import os
import subprocess
import time

from benchmarks.measure import Figure, installed, memory_mb, timed
from harness.installation import Installation
from harness.visitor import Visitor


def inside(count: int) -> None:
    """Creates `count` real certificates. They share one PDF, because rendering is not measured here."""
    from unittest.mock import patch

    from calibration.models import Record
    from certificates import documents, keys
    from harness import seed
    from jobs import queue

    seed.approved(count)
    sealed = documents.sealed_pdf(Record.objects.earliest("pk").content or {}, keys.current())
    with patch.object(
        documents, "sealed_pdf", lambda printed, *seal: sealed + printed["number"].encode()
    ):
        queue.run_due()


def _command(installation: Installation, *arguments: str) -> tuple[float, float]:
    start = time.perf_counter()
    process = subprocess.Popen(
        installation.command(*arguments),
        env=installation.environment,
        cwd=installation.folder,
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _at(count: int) -> dict[str, tuple[float, float]]:
    with installed() as installation:
        installation.call("benchmarks.streaming.inside", count)
        taken = {
            "verify_audit": _command(installation, "verify_audit"),
            "backup": _command(installation, "backup", "backup.tar.gz"),
        }
        installation.start("web")
        manager = Visitor(installation.url, "manager")
        seconds = timed(lambda: manager.get("/certificates/all.zip"))()
        return taken | {"zip": (seconds, memory_mb(installation.processes["web"].pid, "VmHWM"))}


def run(quick: bool) -> dict[str, Figure]:
    """Returns each command's peak memory at the large size against the usual size."""
    usual = 20 if quick else 200
    # Measure the small size first, because a child's peak memory includes what this process has
    # held, such as the large zip.
    small, large = _at(usual), _at(10 * usual)
    detail = "{:.1f} s and {:.0f} MB for {} certificates"
    return {
        f"{name}_memory": Figure(
            large[name][1] / small[name][1],
            f"{detail.format(*large[name], 10 * usual)}; {detail.format(*small[name], usual)}",
        )
        for name in large
    }
