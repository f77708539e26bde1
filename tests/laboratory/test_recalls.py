from decimal import Decimal

from calibration.computed import computation
from calibration.models import Record
from calibration.services import corrections, recalls
from instruments import services as registers
from instruments.models import Outage
from tests.forms.browser import Browser
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_standards import ago, approve
from tests.support import (
    issued,
    measured,
    refused,
    retyped,
    stored_pdf,
    text_of,
    words_of,
)


def test_a_recall_lists_holds_and_tracks(shop, people, visit):
    edge, supervisor = shop.cast.standards["straightedge"], people["supervisor"]
    recalls.check_add(
        actor=supervisor, standard=edge, checked_on=ago(shop, 20), passed=True, notes="good"
    )
    issued(shop, days_ago=21), issued(shop, "NK-35", days_ago=5)
    cleared, withdrawn = (
        issued(shop, days_ago=20),
        shop.issue(shop.measure(shop.start(shop.instrument("MC-10", "customer2")), days_ago=9)),
    )
    held = shop.submit(measured(shop, days_ago=2))
    with refused("can't start later"):
        recalls.recall_open(
            actor=supervisor,
            standard=edge,
            noted_on=ago(shop, 0),
            since=ago(shop, 10),
            reason="nicked",
        )
    recall = recalls.recall_open(
        actor=supervisor, standard=edge, noted_on=ago(shop, 0), reason="nicked"
    )
    assert [item.record for item in recall.recalled.order_by("-pk")] == [held, cleared, withdrawn]
    with refused("Held by a recall: 刀口形直尺 DEMO-S07"):
        approve(shop, held)
    with refused("Give a reason"):
        clear_all(shop, recall, "")
    client = visit("supervisor")
    assert "has records still to be decided" in text_of(client.get("/"))

    corrections.record_withdraw(
        signer=shop.approver, record=withdrawn, reason="can't be remeasured"
    )
    clear_all(shop, recall, "short faces")
    approve(shop, held)
    said = text_of(client.get(recall.get_absolute_url()))
    assert said.count("No effect short faces") == 2 and "Withdrawn can't be remeasured" in said
    assert "still to be decided" not in text_of(client.get("/"))
    # A slip in a cleared certificate can still be corrected.
    draft = corrections.replacement_start(
        actor=supervisor, record=cleared, technician=people["technician"], reason="wrong model"
    )
    assert shop.issue(draft).state == "issued"


def drop_edge(shop, days_ago=0):
    edge = shop.cast.standards["straightedge"]
    return recalls.recall_open(
        actor=shop.people["technician"], standard=edge, noted_on=ago(shop, days_ago), reason="fell"
    )


def pass_edge(shop):
    edge = shop.cast.standards["straightedge"]
    recalls.check_add(
        actor=shop.people["manager"],
        standard=edge,
        checked_on=ago(shop, 0),
        passed=True,
        notes="ok",
    )


def restore_edge(shop):
    edge = shop.cast.standards["straightedge"]
    return registers.standard_restore(actor=shop.people["manager"], standard=edge, reason="lapped")


def clear_all(shop, recall, reason="fine"):
    versions = dict(recall.recalled.values_list("pk", "record__version"))
    recalls.recall_clear(
        actor=shop.people["supervisor"],
        recall=recall,
        keys=versions,
        versions=versions,
        reason=reason,
    )


def undecided(recall):
    return {item.record for item in recall.recalled.filter(decided=False)}


def test_a_finding_of_no_effect_lapses_when_the_readings_change(shop, visit):
    original, draft = issued(shop, days_ago=20), measured(shop, days_ago=20)
    recall = drop_edge(shop, 5)
    clear_all(shop, recall)
    retyped(shop, draft, particulars={"remarks": "a remark is no reading"})
    replacement = replace(shop, original)
    assert not undecided(recall)
    for record in (draft, replacement):
        again = shop.measure(record, wear=0.2)
        with refused("Held by a recall"):
            shop.submit(again)
        assert "Recall: held" in text_of(visit("manager").get(f"/records/{record.pk}/history/"))
    assert undecided(recall) == {draft, replacement}


def test_a_standard_restored_on_the_day_releases_nothing_measured_before(shop):
    held, original = shop.submit(measured(shop)), issued(shop)
    recall = drop_edge(shop)
    pass_edge(shop), restore_edge(shop)
    with refused("Held by a recall"):
        approve(shop, held)
    replacement = replace(shop, original)
    with refused("Held by a recall"):
        shop.submit(replacement)
    assert issued(shop).state == "issued" and undecided(recall) == {held, original, replacement}
    clear_all(shop, recall)
    assert approve(shop, held).state == "issued"


def test_a_check_from_before_the_fault_does_not_restore_the_standard(shop):
    pass_edge(shop), drop_edge(shop)
    with refused("First add a passed check"):
        restore_edge(shop)
    pass_edge(shop)
    assert restore_edge(shop).status == "in-service"


def test_a_record_that_comes_under_a_recall_later_is_listed(shop, visit):
    original = issued(shop, days_ago=20)
    recall = drop_edge(shop)
    replacement, late, mistaken = replace(shop, original), *(measured(shop) for _ in "ab")
    assert undecided(recall) == {original, replacement, late, mistaken}
    retyped(shop, mistaken, standards=[])
    assert undecided(recall) == {original, replacement, late}
    assert "No longer affected" in text_of(visit("manager").get(recall.get_absolute_url()))
    clear_all(shop, recall)
    assert [shop.issue(record).state for record in (replacement, late)] == ["issued"] * 2


def test_a_record_that_is_listed_later_stands_under_its_customers_heading(shop, people):
    first = issued(shop)
    other = shop.issue(shop.measure(shop.start(shop.instrument("MC-10", "customer2"))))
    recall = recalls.recall_open(
        actor=people["supervisor"],
        standard=shop.cast.standards["straightedge"],
        noted_on=ago(shop, 0),
        reason="nicked",
    )
    later = replace(shop, other)
    page = Browser("supervisor").open(recall.get_absolute_url())
    listed = page.html.xpath("//tbody//th/text() | //tbody//td[2]/a/text()")
    assert listed == list(map(str, (first.customer, first, other.customer, later, other)))


def test_a_standard_is_not_taken_out_from_under_a_certificate(shop, people):
    issued(shop, days_ago=5)
    edge = shop.cast.standards["straightedge"]
    taking = {"actor": people["manager"], "standard": edge, "status": "suspended", "reason": "away"}
    with refused(f"was used on {ago(shop, 5)}"):
        registers.standard_take_out(**taking, since=ago(shop, 5))
    registers.standard_take_out(**taking, since=ago(shop, 4))
    assert shop.issue(replace(shop, Record.objects.get())).state == "issued"


def test_a_finding_lapses_when_the_blocks_are_used_otherwise(shop):
    record, recall = measured(shop, days_ago=5), drop_edge(shop)
    clear_all(shop, recall)
    retyped(shop, record, {"blocks": "order-5"})
    assert undecided(recall) == {record}


def test_a_recall_opened_while_a_save_computes_still_holds(shop, monkeypatch):
    drop_edge(shop, 50), pass_edge(shop), restore_edge(shop)
    Outage.objects.update(ended_on=ago(shop, 40))
    record, compute, opened = measured(shop), computation.compute, []

    def overtaken(*arguments):
        opened.append(drop_edge(shop))
        return compute(*arguments)

    monkeypatch.setattr(computation, "compute", overtaken)
    retyped(shop, record, particulars={"remarks": "x"})
    assert undecided(opened[0]) == {record}


def test_a_recall_narrows_to_one_block(shop, people):
    with_it, without_it = issued(shop, "ZK-500"), issued(shop, "NK-35")
    unrecorded = shop.issue(retyped(shop, measured(shop, "MC-10"), {"points.3.stack_mm": []}))
    assert "1.7" in with_it.data["points"][5]["stack_mm"]
    opening = {
        "actor": people["manager"],
        "standard": shop.cast.standards["blocks"],
        "noted_on": shop.cast.today,
        "reason": "burr",
    }
    with refused("no block of this size"):
        recalls.recall_open(**opening, block_mm=Decimal("1.777"))
    recall = recalls.recall_open(**opening, block_mm=Decimal("1.7"))
    assert {item.record for item in recall.recalled.all()} == {
        with_it,
        unrecorded,
    } and without_it not in recall.recalled.all()
    assert "1.7" not in measured(shop, "ZK-500").data["points"][5]["stack_mm"]


def test_a_replacement_has_its_own_number_and_the_original_stays(shop, people, visit):
    original = issued(shop)
    pdf = stored_pdf(original)
    starting = {
        "actor": people["supervisor"],
        "record": original,
        "technician": people["technician2"],
    }
    with refused("Give a reason"):
        corrections.replacement_start(**starting, reason="")
    draft = corrections.replacement_start(**starting, reason="读数抄录有误")
    with refused("is its replacement already"):
        corrections.replacement_start(**starting, reason="again")
    assert Record.objects.get(pk=original.pk).state == "issued"
    replacement = shop.issue(
        retyped(shop, draft, {"points.0.readings_mm.0": "100.4"}, reason="misread")
    )
    words = words_of(stored_pdf(replacement))
    assert (
        replacement.number != original.number
        and f"替代{original.number}" in words
        and "读数抄录有误" in words
    )
    customer = visit("customer")
    assert (
        f"{original.number} Calibration certificate"
        in text_of(customer.get("/portal/")).split(replacement.number)[-1]
    )
    for page in (
        f"/portal/certificates/{original.certificate.pk}/",
        f"/verify/{original.certificate.token}/",
    ):
        assert "Replaced" in text_of(customer.get(page)) and replacement.number in text_of(
            customer.get(page)
        )
    download = customer.get(f"/certificates/{original.certificate.pk}/certificate.pdf")
    assert download.content == pdf and "_replaced.pdf" in download["Content-Disposition"]


def test_a_withdrawal_needs_a_reason_and_shows_everywhere(shop, visit):
    record = issued(shop)
    with refused("Give a reason"):
        corrections.record_withdraw(signer=shop.approver, record=record, reason="")
    assert (
        corrections.record_withdraw(
            signer=shop.approver, record=record, reason="wrong instrument"
        ).instrument.due_on
        is None
    )
    for name, page in (
        ("customer", "/portal/"),
        ("manager", "/certificates/"),
        (None, f"/verify/{record.certificate.token}/"),
    ):
        assert "Withdrawn" in text_of(visit(name).get(page)).split("Filter")[-1]
    assert "has been withdrawn" in text_of(visit("customer").get("/notices/"))
