"""Creates the demo laboratory's history: its orders, records, certificates and a recall."""

from dataclasses import replace

from calibration.services import adjustment, corrections, entry, recalls, review
from calibration.typed.values import stored_as_typed
from gaugebook.demo import (
    accredited,
    by_comparison,
    competence,
    departures,
    own_procedures,
    planned_checks,
)
from gaugebook.demo.cast import Cast, add_standard
from gaugebook.demo.workshop import Workshop
from metrology.typed import paths
from orders import services as orders


def tell(cast: Cast) -> None:
    shop = Workshop(cast)
    competence.tell(shop)
    accredited.enter_scope(shop)
    _years_of_history(shop)
    _a_recall(shop)
    _a_finished_order(shop)
    _work_in_hand(shop)
    own_procedures.tell(shop)
    by_comparison.tell(shop)
    departures.tell(shop)
    planned_checks.tell(shop)
    accredited.tell(shop)


def _years_of_history(shop: Workshop) -> None:
    caliper, blocks = shop.instrument("ZK-500"), shop.instrument("HD-13")
    for wear, days_ago in ((0.1, 1445), (0.3, 1080), (0.5, 715), (0.7, 350)):
        shop.issue(shop.measure(shop.start(caliper), days_ago=days_ago, wear=wear))
    for wear, days_ago in ((0, 1850), (0.3, 1120), (0.6, 390), (0.75, 25)):
        shop.issue(shop.measure(shop.start(blocks), days_ago=days_ago, wear=wear))


def _a_recall(shop: Workshop) -> None:
    """Recalls a damaged straightedge, with records replaced, withdrawn, cleared, held and undecided."""
    manager, supervisor, technician = (
        shop.people[name] for name in ("manager", "supervisor", "technician")
    )
    sound = shop.cast.standards["straightedge"]
    damaged = shop.cast.standards["straightedge"] = add_standard(
        manager, "straightedge", "DEMO-S13", years=1, last_on=shop.ago(200)
    )
    recalls.check_add(
        actor=technician,
        standard=damaged,
        checked_on=shop.ago(60),
        passed=True,
        notes="与平晶比较，未见光隙（演示）",
    )
    gauges = (
        ("MC-10", "customer2"),
        ("MC-50", "customer2"),
        ("ZK-250", "customer"),
        ("ZK-500", "customer"),
    )
    replaced, withdrawn, cleared, _undecided = (
        shop.issue(shop.measure(shop.start(shop.instrument(*gauge)), days_ago=40 - 5 * n))
        for n, gauge in enumerate(gauges)
    )
    shop.submit(
        shop.measure(
            shop.start(shop.instrument("MC-10", "customer2"), by="technician2"), days_ago=12
        )
    )
    recall = recalls.check_add(
        actor=technician,
        standard=damaged,
        checked_on=shop.ago(10),
        passed=False,
        notes="期间核查发现刀口有碰伤（演示）",
    )
    assert recall
    shop.cast.standards["straightedge"] = sound

    draft = corrections.replacement_start(
        actor=supervisor,
        record=replaced,
        technician=technician,
        reason="所用刀口形直尺失准，已重新测量",
    )
    shop.issue(shop.measure(draft, days_ago=8))
    corrections.record_withdraw(
        signer=shop.approver, record=withdrawn, reason="所用刀口形直尺失准，器具已报废，无法重测"
    )
    keys = recall.recalled.filter(record=cleared).values_list("pk", flat=True)
    recalls.recall_clear(
        actor=supervisor,
        recall=recall,
        keys=list(keys),
        versions={},
        reason="测量面较短，未用到碰伤的一段",
    )


def _a_finished_order(shop: Workshop) -> None:
    passes, fails, in_service, snap = (
        shop.instrument(model) for model in ("ZK-250", "ZK-500", "ZK-250", "NK-35")
    )
    flush = shop.instrument(
        "MC-50", mpe_mm={"indication": "0.03", "subdivision": "0.02"}, print_interval=True
    )
    work = {passes: "initial", fails: "subsequent", in_service: "in-service", snap: "", flush: ""}
    order = shop.order(work, days_ago=5, rule="jjf1094")
    for instrument, wear in ((passes, 0.4), (fails, 1.9), (in_service, 0.4), (flush, 0.6)):
        shop.issue(shop.measure(shop.start(instrument, work[instrument]), days_ago=3, wear=wear))
    found = shop.measure(shop.start(snap), days_ago=2, wear=2.5)
    adjusted = adjustment.record_mark_adjusted(
        actor=found.technician, record=found, adjustment="清洗传动机构，调整杠杆比"
    )
    shop.issue(shop.measure(adjusted, days_ago=2, wear=0.4))
    keys = [order.lines.get(instrument=passes).pk]
    orders.lines_hand_back(
        actor=shop.people["technician"],
        order=order,
        keys=keys,
        returned_on=shop.cast.today,
        returned_to="演示客户",
    )


def _work_in_hand(shop: Workshop) -> None:
    models = ("ZK-500", "WK-20", "MC-10", "NK-35", "ZK-250", "HD-13", "MC-50", "ZK-500")
    submitted, warm, checked, returned, draft, *waiting = (
        shop.instrument(model) for model in models
    )
    shop.order(dict.fromkeys((submitted, warm, checked, returned), ""), days_ago=9)
    shop.order(dict.fromkeys((draft, *waiting), ""), days_ago=1)

    # This record is returned once, amended with a reason, and submitted again.
    record = shop.submit(shop.measure(shop.start(submitted), days_ago=1))
    review.record_return(
        actor=shop.people["supervisor"], record=record, reason="请核对 200 mm 点的读数"
    )
    typed = stored_as_typed(record)
    paths.put(typed.document, "points.1.readings_mm.0", "200.4")
    shop.submit(shop.save(record, typed, "复测 200 mm 点，原读数抄录有误"))

    shop.submit(
        shop.measure(
            shop.start(warm),
            temperature="25.6",
            deviation_reason="空调检修，温度偏离已计入不确定度",
        )
    )
    shop.check(shop.submit(shop.measure(shop.start(checked))))
    record = shop.submit(shop.measure(shop.start(returned)))
    review.record_return(
        actor=shop.people["supervisor"], record=record, reason="测量力请在上、下限各复测一次"
    )
    mistaken = shop.start(draft, "subsequent")
    entry.record_discard(
        actor=mistaken.technician, record=mistaken, reason="委托的是校准，不是检定"
    )
    record = shop.measure(shop.start(draft))
    typed = stored_as_typed(record)
    half = [
        {**point, "readings_mm": point["readings_mm"][: n < 3]}
        for n, point in enumerate(typed.document["points"])
    ]
    shop.save(record, replace(typed, document={**typed.document, "points": half}))
