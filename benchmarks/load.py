"""Measures 30 people at once over loopback: 24 save readings, and 6 read and sign."""

import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from benchmarks.measure import Figure, installed
from harness.visitor import Visitor

TECHNICIANS, SUPERVISORS = 24, 6
# Seconds between one person's saves. A signature takes ten times as long.
PACES = {"brisk": 3, "flat_out": 1}

Taken = list[tuple[str, float, bool]]


def _enter(visitor: Visitor, draft: Any, count: int, pace: int) -> Taken:
    (key, typed), taken = draft, []
    time.sleep(random.Random(key).uniform(0, pace))
    for number in range(count):
        start = time.perf_counter()
        answer = visitor.post(
            f"/records/{key}/entry/",
            typed | {"points.0.readings_mm.0": f"100.{number:03}"},
            scripted=True,
        )
        said = json.loads(answer.body) if answer.status == 200 else {}
        taken.append(("save", time.perf_counter() - start, said.get("status") == "saved"))
        typed["version"] = said.get("version", typed["version"])
        time.sleep(max(0, pace - taken[-1][1]))
    return taken


def _sign(visitor: Visitor, waiting: Any, pace: int) -> Taken:
    taken = []
    time.sleep(random.Random(waiting[0][0]).uniform(0, pace))
    for key, _ in waiting:
        start = time.perf_counter()
        approved = visitor.approve(key).status == 302
        taken.append(("read and sign", time.perf_counter() - start, approved))
        time.sleep(max(0, pace - taken[-1][1]))
    return taken


def _on(full_stack: bool, seconds: int, pace: int) -> Figure:
    # Use the product's settings and not the tests', because the slow password hash is part of
    # signing.
    with installed(
        full_stack=full_stack, DJANGO_SETTINGS_MODULE="gaugebook.settings", GAUGEBOOK_JOB_SWEEP="15"
    ) as installation:
        seeded = installation.call(
            "harness.seed.laboratory",
            SUPERVISORS * seconds // (10 * pace),
            SUPERVISORS,
            TECHNICIANS,
        )
        installation.start_all()
        benches = [
            (Visitor(installation.url, name), drafts[0])
            for name, drafts in seeded["drafts"].items()
        ]
        desks = [
            (Visitor(installation.url, f"supervisor-{n}"), seeded["submitted"][n::SUPERVISORS])
            for n in range(SUPERVISORS)
        ]
        alone = statistics.median(took for _, took, _ in _enter(*benches[0], 5, 0))
        with ThreadPoolExecutor(TECHNICIANS + SUPERVISORS) as pool:
            working = [pool.submit(_enter, *bench, seconds // pace, pace) for bench in benches]
            working += [pool.submit(_sign, *desk, 10 * pace) for desk in desks]
            taken = [request for person in working for request in person.result()]
        installation.wait_for_jobs()
        installation.run("verify_audit")
    by_kind = {
        kind: [took for name, took, _ in taken if name == kind]
        for kind in ("save", "read and sign")
    }
    detail = [
        f"{kind}: median {statistics.median(times) * 1000:.0f} ms, 95 % {statistics.quantiles(times, n=20)[-1] * 1000:.0f} ms"
        for kind, times in by_kind.items()
    ]
    errors = sum(not succeeded for _, _, succeeded in taken)
    return Figure(
        statistics.median(by_kind["save"]) / alone,
        f"{'; '.join(detail)}; {errors} errors in {len(taken)}",
    )


def run(quick: bool) -> dict[str, Figure]:
    """Returns, for each stack and pace, the time of a save among 30 people against a save alone."""
    return {
        f"{name}_{speed}": _on(name == "postgresql", (10 if quick else 20) * pace, pace)
        for name in ("sqlite", "postgresql")
        for speed, pace in PACES.items()
    }
