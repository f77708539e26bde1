"""Times the main pages at a million records on PostgreSQL, against the same pages at ten thousand."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from urllib.parse import quote

from benchmarks.measure import Figure, installed, interleaved, timed
from harness.visitor import Visitor

PAGES = {
    "work queue": ("supervisor", "/"),
    "my drafts": ("technician", "/"),
    "list": ("supervisor", "/records/"),
    "deep page": ("supervisor", "/records/?before={deep}"),
    "search by serial": ("supervisor", "/search/?q={serial}"),
    "search by name": ("supervisor", "/search/?q={name}"),
    "records by serial": ("supervisor", "/records/?q={serial}"),
    "records by name": ("supervisor", "/records/?q={name}"),
    "portal": ("customer", "/portal/"),
    "instrument history": ("supervisor", "/instruments/{instrument}/"),
    "reverse trace": ("supervisor", "/recalls/{recall}/"),
}


@contextmanager
def pages_at(records: int, *, full_stack: bool) -> Iterator[dict[str, Callable[[], float]]]:
    with installed(full_stack=full_stack) as installation:
        keys = {
            name: quote(str(value))
            for name, value in installation.call("benchmarks.population.fill", records).items()
        }
        installation.start("web")
        visitors = {
            name: Visitor(installation.url, name)
            for name in ("supervisor", "technician", "customer")
        }

        def page(username: str, path: str) -> Callable[[], float]:
            def get() -> None:
                answer = visitors[username].get(path.format(**keys))
                assert answer.status == 200 and "ZK" in answer.text, path

            return timed(get)

        yield {name: page(*where) for name, where in PAGES.items()}


def run(quick: bool) -> dict[str, Figure]:
    many = 50_000 if quick else 1_000_000
    with pages_at(many, full_stack=True) as large, pages_at(10_000, full_stack=True) as small:
        seconds = {
            name: interleaved(7 if quick else 31, large[name], small[name], warm=8)
            for name in PAGES
        }
    listed = "; ".join(
        f"{name} {ours * 1000:.0f}/{theirs * 1000:.0f}" for name, (ours, theirs) in seconds.items()
    )
    worst = max(ours / theirs for ours, theirs in seconds.values())
    return {"pages_at_scale": Figure(worst, f"ms at {many}/10000: {listed}")}
