"""Takes instruments through the laboratory, as its people would."""

import datetime
from dataclasses import replace
from typing import Any

from accounts.identity import signer_confirm
from calibration.computed.computation import Computation
from calibration.models import Record
from calibration.services import entry, review
from calibration.services.transitions import current
from calibration.signed import content
from calibration.typed.posted_sheet import PostedSheet
from calibration.typed.values import Typed, stored_as_typed
from certificates.services import certificate_issue
from gaugebook.demo.cast import PASSWORD, Cast
from gaugebook.demo.readings import readings
from instruments.models import Instrument
from instruments.services import instrument_save
from metrology.checked.requirements import standards_needed
from metrology.stages import Stage

SIZES = ["0.5", "1", "2", "5", "10", "15", "20", "25", "50", "75", "100", "150", "200"]


def _ranged(low: str, high: str, division: str, **more: str) -> dict[str, str]:
    return {"lower_limit_mm": low, "upper_limit_mm": high, "division_mm": division, **more}


MODELS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "ZK-250": ("brick-caliper", "砖用卡尺", _ranged("45", "250", "0.5")),
    "ZK-500": ("brick-caliper", "砖用卡尺", _ranged("50", "500", "0.5")),
    "MC-10": ("flush-gauge", "游标面差规", _ranged("-10", "10", "0.05", kind="vernier")),
    "MC-50": ("flush-gauge", "数显面差规", _ranged("-50", "50", "0.01", kind="digital")),
    "NK-35": (
        "dial-snap-gauge",
        "带表内卡规",
        _ranged("15", "35", "0.01", kind="pointer", jaws="internal"),
    ),
    "WK-20": (
        "dial-snap-gauge",
        "数显外卡规",
        _ranged("0", "20", "0.005", kind="digital", jaws="external"),
    ),
    "HD-13": ("thickness-block", "标准厚度块", {"sizes_mm": SIZES}),
}


class Workshop:
    def __init__(self, cast: Cast) -> None:
        self.cast, self.people = cast, cast.people
        self.checker, self.approver = (
            signer_confirm(actor=cast.people[name], password=PASSWORD)
            for name in ("supervisor2", "supervisor")
        )

    def instrument(self, model: str, customer: str = "customer", **more: object) -> Instrument:
        family, name, properties = MODELS[model]
        number = (Instrument.objects.order_by("-pk").values_list("pk", flat=True).first() or 0) + 1
        values = {
            "customer": self.cast.customers[customer],
            "name": name,
            "model": model,
            "serial": f"DEMO-{1000 + number}",
            "asset_no": f"JC-{number:03}",
            "manufacturer": "演示量具厂",
            "properties": properties,
            "interval_months": 12,
        }
        return instrument_save(
            actor=self.people["technician"],
            instrument=Instrument(family=family),
            values=values | more,
        )

    def start(
        self, instrument: Instrument, verification: str = "", by: str = "technician"
    ) -> Record:
        procedure = next(
            p for p in instrument.procedures if bool(p.verifications) == bool(verification)
        )
        return entry.record_create(
            actor=self.people[by],
            instrument=instrument,
            procedure=procedure.id,
            verification=verification,
        )

    def save(self, record: Record, typed: Typed, reason: str = "") -> Record:
        record = current(record)
        return entry.record_save(
            actor=record.technician,
            record=record,
            version=record.version,
            typed=typed,
            reason=reason,
        ).record

    def measure(
        self,
        record: Record,
        *,
        days_ago: int = 0,
        wear: float = 0.5,
        temperature: str = "20.4",
        **particulars: object,
    ) -> Record:
        """Enters every reading, with the standards that they call for and the suggested blocks."""
        typed = stored_as_typed(record)
        document = {**typed.document, **readings(record, wear)} | {
            "date": (self.cast.today - datetime.timedelta(days=days_ago)).isoformat(),
            "environment": {"temperature_c": temperature, "humidity_pct": "46", "soak_min": "150"},
        }
        stages = Computation.of(current(record), Typed(document)).evaluation.stages.values()
        needs = standards_needed(results.record for results in stages)
        kinds, longest = (
            {option.kind for need in needs for option in need.options},
            max(max(v, default=0) for v in needs.values()),
        )
        used = [
            s.pk
            for name, s in self.cast.standards.items()
            if s.kind in kinds and (name != "long-blocks" or longest > 100)
        ]
        typed = Typed(document, particulars, used)
        computed = Computation.of(current(record), typed)
        sheet = PostedSheet(document, computed.evaluation.record.plan, Stage.AS_LEFT)
        sheet.use_suggested_blocks(computed)
        confirmed = [doubt.token for doubt in computed.evaluation.doubts]
        return self.save(
            record, replace(typed, document=sheet.document, confirmed=confirmed), "重新测量"
        )

    def submit(self, record: Record) -> Record:
        return entry.record_submit(actor=record.technician, record=record, version=record.version)

    def check(self, record: Record) -> Record:
        return review.record_check(
            signer=self.checker, record=record, shown=content.with_digest(record)[1]
        )

    def issue(self, record: Record) -> Record:
        record = self.check(self.submit(record))
        return certificate_issue(
            signer=self.approver, record=record, shown=content.with_digest(record)[1]
        )
