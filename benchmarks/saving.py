"""Times the save of a full brick caliper record on an order, against an empty signed-in page."""

from itertools import cycle
from types import ModuleType
from typing import Any
from urllib.parse import urlencode

from benchmarks.measure import Figure, against, installed, interleaved, timed


def inside(rounds: int) -> list[float]:
    from django.shortcuts import render
    from django.test import Client, override_settings

    from accounts.models import User
    from calibration.models import Record
    from core.web.access import STAFF, route
    from gaugebook.urls import urlpatterns
    from harness import seed
    from orders.services import order_take_in

    [(key, typed)] = seed.laboratory(technicians=1)["drafts"]["technician-0"]
    # Put the record on an order, as most records are, because a save then also checks the order.
    record = Record.objects.get(pk=key)
    assert record.measured_on
    order_take_in(
        actor=record.technician,
        customer=record.customer,
        values={"received_on": record.measured_on, "due_on": record.measured_on},
        lines=[
            {"instrument": record.instrument, "procedure": record.procedure, "condition": "完好"}
        ],
    )
    assert Record.objects.get(pk=key).line
    urls: Any = ModuleType("urls")
    urls.urlpatterns = [
        route("bare/", lambda request: render(request, "core/base.html"), "bare", STAFF),
        *urlpatterns,
    ]
    client, readings = Client(headers={"Host": "localhost"}), cycle(("100.1", "100.2", "100.3"))
    client.force_login(User.objects.get(username="technician-0"))

    def save() -> None:
        body = urlencode(typed | {"points.0.readings_mm.0": next(readings)}, doseq=True)
        form = "application/x-www-form-urlencoded"
        answer = client.post(
            f"/records/{key}/entry/", body, form, headers={"X-Requested-With": "fetch"}
        ).json()
        assert (answer["status"], answer["version"]) == ("saved", typed["version"] + 1)
        typed["version"] += 1

    def bare() -> None:
        assert client.get("/bare/").status_code == 200

    with override_settings(ROOT_URLCONF=urls):
        typed["points.1.readings_mm.0"] = "200.45"
        return interleaved(rounds, timed(save), timed(bare), warm=5)


def run(quick: bool) -> dict[str, Figure]:
    with installed() as installation:
        return {
            "save_vs_bare_page": against(
                *installation.call("benchmarks.saving.inside", 50 if quick else 300)
            )
        }
