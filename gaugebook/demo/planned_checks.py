"""The demo's planned checks: one of each kind, with their results, and one of them due."""

import random
from collections.abc import Callable

from core.dates import add_months
from gaugebook.demo.workshop import Workshop
from instruments.models import MeasurementStandard
from monitoring import services
from monitoring.methods import METHODS
from monitoring.models import Plan


def _plan(shop: Workshop, plan: Plan, usual: str, **values: object) -> Plan:
    formulas = {"formula": METHODS[usual].formula, "criterion": METHODS[usual].criterion}
    values = {"unit": "mm", "result_unit": "μm", "first_due_on": shop.ago(900)} | formulas | values
    return services.plan_save(actor=shop.people["manager"], plan=plan, values=values)


def _results(
    shop: Workshop,
    plan: Plan,
    count: int,
    last_ago: int,
    reading: Callable[[random.Random, int], str],
) -> None:
    dice = random.Random(plan.kind)
    for number in range(count):
        day = add_months(shop.ago(last_ago), plan.interval_months * (number + 1 - count))
        readings = "\n".join(reading(dice, number) for _ in range(plan.count))
        services.result_save(
            actor=shop.people["technician"],
            plan=plan,
            checked_on=day,
            readings=readings,
            conditions=f"{dice.uniform(19.7, 20.3):.1f} ℃，{dice.randint(45, 60)} %RH",
            seen=services.result_try(plan=plan, checked_on=day, readings=readings).digest,
        )


def tell(shop: Workshop) -> None:
    standards = shop.cast.standards
    intermediate = _plan(
        shop,
        Plan(standard=standards["comparator"]),
        "difference",
        kind="intermediate",
        check_standard="50 mm 核查量块 DEMO-C01",
        method="等温 2 h 后，在量块中心点重复测量 5 次，取平均值与参考值比较（演示）。",
        count=5,
        interval_months=3,
        reference="50.00012",
        limit="0.20",
    )
    _results(shop, intermediate, 10, 85, lambda dice, _: f"{dice.gauss(50.00014, 0.00005):.5f}")
    whole = MeasurementStandard.objects.filter(equipment=standards["blocks"]).order_by("pk").first()
    owner = {"measurement_standard": whole} if whole else {"standard": standards["blocks"]}
    repeatability = _plan(
        shop,
        Plan(**owner),
        "deviation",
        kind="repeatability",
        check_standard="数显量具 DEMO-C02",
        method="在重复性条件下，对 20 mm 点连续测量 10 次（演示）。",
        count=10,
        interval_months=12,
        limit="10",
    )
    _results(shop, repeatability, 3, 150, lambda dice, _: f"{dice.gauss(20.003, 0.006):.2f}")
    stability = _plan(
        shop,
        Plan(**owner),
        "change",
        kind="stability",
        check_standard="100 mm 核查量块 DEMO-C03",
        method="每半年测量 6 次，取平均值与上一次比较（演示）。",
        count=6,
        interval_months=6,
        limit="1.0",
    )
    _results(
        shop, stability, 5, 60, lambda dice, n: f"{dice.gauss(100.0004 - 0.0001 * n, 0.0003):.4f}"
    )
