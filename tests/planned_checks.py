"""Plans and their results, for tests."""

from instruments.models import MeasurementStandard, Standard
from instruments.services import measurement_standard_save
from monitoring import services
from monitoring.methods import METHODS
from monitoring.models import Plan

GOOD, BAD = "10.0001\n10.0002\n10.0000", "10.0011\n10.0012\n10.0010"
USUAL = {
    "kind": "intermediate",
    "check_standard": "核查量块 C-1",
    "method": "中心点测量三次",
    "unit": "mm",
    "result_unit": "μm",
    "count": 3,
    "interval_months": 3,
    "reference": "10.0000",
    "limit": "0.50",
}


def planned(shop, owner="comparator", usual="difference", **values):
    owner = shop.cast.standards.get(owner, owner)
    plan = Plan(standard=owner) if isinstance(owner, Standard) else Plan(measurement_standard=owner)
    formulas = {"formula": METHODS[usual].formula, "criterion": METHODS[usual].criterion}
    values = USUAL | formulas | {"first_due_on": shop.ago(400)} | values
    return services.plan_save(actor=shop.people["manager"], plan=plan, values=values)


def entered(shop, plan, readings=GOOD, days_ago=0, **more):
    typed = {"plan": plan, "checked_on": shop.ago(days_ago), "readings": readings}
    seen = services.result_try(**typed).digest
    values = {"actor": shop.people["technician"], "conditions": "20.0 ℃", "seen": seen}
    return services.result_save(**typed, **values | more)


def assembled(shop, *names):
    return measurement_standard_save(
        actor=shop.people["manager"],
        standard=MeasurementStandard(),
        values={"name": "卡尺量具检定装置", "range": "(0～500) mm", "accuracy": "5 等"},
        procedures=["flush-gauge"],
        equipment=[shop.cast.standards[name] for name in names],
    )
