import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from harness.installation import Installation
from harness.servers import PostgreSQL


class Figure(NamedTuple):
    ratio: float
    detail: str


def timed(
    work: Callable[[], object], clock: Callable[[], float] = time.perf_counter
) -> Callable[[], float]:
    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return once


def interleaved(rounds: int, *sides: Callable[[], float], warm: int = 1) -> list[float]:
    """Returns each side's median. The sides take turns, so that a busy moment affects all alike."""
    taken = [[side() for side in sides] for _ in range(warm + rounds)][warm:]
    return [statistics.median(column) for column in zip(*taken, strict=True)]


def against(ours: float, theirs: float) -> Figure:
    return Figure(ours / theirs, f"{ours * 1000:.4g} ms against {theirs * 1000:.4g} ms")


@contextmanager
def installed(*, full_stack: bool = False, **settings: str) -> Iterator[Installation]:
    with ExitStack() as stack:
        folder = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="gaugebook-benchmark-"))
        )
        server = stack.enter_context(closing(PostgreSQL())) if full_stack else None
        installation = stack.enter_context(Installation(folder, server, **settings))
        installation.run("migrate")
        yield installation


def process_tree(root: int) -> dict[int, list[str]]:
    """Returns the fields of /proc/PID/stat, from the state on, for a process and its descendants."""
    every = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            every[int(stat.parent.name)] = stat.read_text().rpartition(")")[2].split()
        except OSError:
            continue
    tree = [root]
    for parent in tree:
        tree += [key for key, fields in every.items() if int(fields[1]) == parent]
    return {key: every[key] for key in tree}


def memory_mb(process: int, kind: str = "VmRSS") -> float:
    [line] = (
        line
        for line in Path(f"/proc/{process}/status").read_text().splitlines()
        if line.startswith(kind)
    )
    return int(line.split()[1]) / 1024
