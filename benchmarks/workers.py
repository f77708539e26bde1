"""Measures real Celery workers: two against one, and one worker's memory over many certificates."""

import time

from celery import Celery

from benchmarks.measure import Figure, installed, interleaved, memory_mb, process_tree
from harness.installation import Installation
from harness.servers import wait_until

PREPARE = "task = 'prepare-certificate'"


def _prepare(installation: Installation, count: int) -> float:
    """Releases `count` postponed certificate jobs, and returns the seconds until they are done."""
    held = f"SELECT id FROM jobs_job WHERE {PREPARE} ORDER BY id LIMIT {count}"
    keys = [
        key
        for (key,) in installation.query(
            f"UPDATE jobs_job SET due_at = now() WHERE id IN ({held}) RETURNING id"
        )
    ]
    start = time.perf_counter()
    with Celery(broker=installation.environment["REDIS_URL"], fixups=[]) as app:
        for key in keys:
            app.send_task("gaugebook.run", [key])
    # Poll rarely until near the end, because each poll opens a connection and takes CPU from the
    # workers.
    while (left := installation.count("jobs_job", f"id <= {max(keys)}")) > 4:
        time.sleep(left / 20)
    wait_until(lambda: not installation.count("jobs_job", f"id <= {max(keys)}"), "the certificates")
    return time.perf_counter() - start


def _batch(installation: Installation, workers: int, count: int) -> float:
    names = [f"worker-{number}" for number in range(workers)]
    for name in names:
        installation.start(name, "worker", "--concurrency=1")
    wait_until(lambda: all("ready" in installation.log(name) for name in names), "the workers")
    _prepare(installation, 2 * workers)
    seconds = _prepare(installation, count)
    for name in names:
        installation.kill(name)
        (installation.folder / f"{name}.log").unlink()
    return seconds


def run(quick: bool) -> dict[str, Figure]:
    rounds, batch, early, late = (1, 20, 20, 60) if quick else (3, 100, 20, 500)
    with installed(full_stack=True) as installation:
        installation.call("harness.seed.approved", rounds * (2 * batch + 6) + late)
        installation.query("UPDATE jobs_job SET due_at = now() + interval '1 day'")
        two, one = interleaved(
            rounds,
            lambda: _batch(installation, 2, batch),
            lambda: _batch(installation, 1, batch),
            warm=0,
        )

        (scratch := installation.folder / "scratch").mkdir()
        installation.environment["TMPDIR"] = str(scratch)
        installation.start("worker")
        sizes = []
        for count in (early, late - early):
            _prepare(installation, count)
            sizes.append(max(map(memory_mb, process_tree(installation.processes["worker"].pid))))
        left = [
            path
            for path in scratch.rglob("*")
            if path.is_file() and not path.name.startswith("gaugebook-worker")
        ]
    memory = f"{sizes[1]:.0f} MB after {late} against {sizes[0]:.0f} MB after {early}; {len(left)} temporary files left"
    return {
        "batch_two_workers": Figure(two / one, f"{two:.1f} s against {one:.1f} s for {batch}"),
        "worker_memory_growth": Figure(sizes[1] / sizes[0], memory),
    }
