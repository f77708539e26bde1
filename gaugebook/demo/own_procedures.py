"""Publishes the demo's own procedures, and issues a certificate from each."""

import datetime
from collections.abc import Sequence
from typing import Any

from authoring.verifying.review import publish_as_seen, review_of
from calibration.models import Record
from gaugebook.demo import competence, made_up
from gaugebook.demo.cast import OWN_STANDARDS, add_standard
from gaugebook.demo.workshop import Workshop
from instruments import services

# By model: the standards, the items' readings, and the readings at each point in turn.
MEASURED: dict[str, tuple[Sequence[str], dict[str, Any], list[dict[str, Any]]]] = {
    "YK-150": (
        ("blocks", "plate", "microscope", "straightedge", "outside-micrometer"),
        {
            "flatness_mm": ["0.001", "0.002"],
            "gap_mm": ["0.003", "0.004"],
            "inside_nominal_mm": "10",
            "inside_mm": ["10.004", "10.009"],
            "zero_mark_mm": "0.002",
            "tail_mark_mm": "-0.005",
        },
        [
            {"root_mm": "31.20", "tip_mm": "31.20"},
            {"root_mm": "81.50", "tip_mm": "81.52"},
            {"root_mm": "141.82", "tip_mm": "141.82"},
            {"depth_mm": "29.98"},
        ],
    ),
    "QF-25": (
        ("micrometer-blocks", "force", "optical-flat"),
        {
            "force_n": ["7.2"],
            "fringes": ["1", "2"],
            "parallelism_um": ["0", "1", "0.5", "-0.5"],
        },
        [{"readings_mm": [shown]} for shown in ("5.121", "10.241", "15.362", "21.501", "24.999")],
    ),
    "Y-100": (
        ("pressure-standard",),
        {"zero_before": "0.00", "zero_after": "0.00", "travel": "pass"},
        [
            dict(zip(("rising", "rising_tapped", "falling", "falling_tapped"), shown, strict=True))
            for shown in (
                ("0.00", "0.00", "0.00", "0.00"),
                ("0.39", "0.40", "0.41", "0.40"),
                ("0.80", "0.80", "0.82", "0.81"),
                ("1.20", "1.21", "1.22", "1.21"),
                ("1.61", "1.61", "1.62", "1.61"),
            )
        ],
    ),
}


def _publish(shop: Workshop, name: str) -> None:
    """One person drafts it, another signs, and the manager enters its code."""
    draft = services.definition_import(shop.people["technician"], made_up.definition(name))
    procedure = publish_as_seen(
        shop.approver, draft, draft.digest, review_of(draft).digest
    ).compiled
    values = {"code": procedure.code}
    services.specification_save(actor=shop.people["manager"], procedure=procedure.id, values=values)
    competence.authorise(shop, [procedure.id], days_ago=30)


def _measured(shop: Workshop, record: Record) -> Record:
    standards, items, shown = MEASURED[record.instrument.model]
    points = [point | own for point, own in zip(record.typed["points"], shown, strict=True)]
    values = {"readings": {"appearance": "pass", **items}, "points": points}
    return shop.enter(record, values, standards=standards)


def tell(shop: Workshop) -> None:
    for name in made_up.ANSWERS:
        _publish(shop, name)
    calibrated_on = shop.cast.today - datetime.timedelta(days=80)
    for number, name in enumerate(OWN_STANDARDS, 21):
        shop.cast.standards[name] = add_standard(
            shop.people["manager"], name, f"DEMO-S{number}", years=1, last_on=calibrated_on
        )
    caliper, micrometer, gauge = (shop.instrument(model, "customer2") for model in MEASURED)
    verified_by = [procedure.id for procedure in gauge.procedures]
    competence.add_measurement_standard(
        shop, verified_by, ["pressure-standard"], competence.PRESSURE
    )
    work = {caliper: "", micrometer: "", gauge: "subsequent"}
    shop.order(work, days_ago=2)
    for instrument, verification in work.items():
        shop.issue(_measured(shop, shop.start(instrument, verification)))
