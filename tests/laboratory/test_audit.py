import csv

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from accounts import services as accounts
from audit import guards, trail
from audit.models import Entry
from calibration.models import Record
from instruments import services as registers
from tests.support import issued, measured, nothing_changes, retyped, stored_pdf

pytestmark = pytest.mark.usefixtures("blank_pdfs")


@pytest.fixture
def record(shop):
    made = issued(shop)
    stored_pdf(made)
    return made


def sql(statement):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Triggers can't be changed while key checks are still put off.
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(statement)


def test_each_change_is_told_with_who_before_and_after(shop, people):
    manager, record = people["manager"], measured(shop)
    was = record.data["points"][0]["readings_mm"][0]
    changes = [
        (
            lambda: accounts.customer_save(
                actor=manager, customer=record.customer, values={"phone": "1"}
            ),
            {"phone": ["", "1"]},
        ),
        (
            lambda: accounts.person_save(
                actor=manager, person=people["technician2"], values={"is_supervisor": True}
            ),
            {"is_supervisor": ["", "✓"]},
        ),
        (
            lambda: accounts.laboratory_edit(actor=manager, values={"three_people": True}),
            {"three_people": ["", "✓"]},
        ),
        (
            lambda: registers.instrument_save(
                actor=manager, instrument=record.instrument, values={"model": "M"}
            ),
            {"model": ["ZK-500", "M"]},
        ),
        (
            lambda: registers.standard_save(
                actor=manager, standard=shop.cast.standards["plate"], values={"serial": "P"}
            ),
            {"serial": ["DEMO-S04", "P"]},
        ),
    ]
    for change, told in changes:
        change()
        entry = Entry.objects.latest("id")
        assert (entry.actor_name, entry.changes) == ("演示负责人 Manager (manager)", told)
    retyped(shop, record, {"points.0.readings_mm.0": "100.45"})
    assert Entry.objects.latest("id").changes == {"points.main@100:readings_mm.0": [was, "100.45"]}


def test_no_secret_is_told(shop, people):
    accounts.token_make(actor=people["manager"], name="tool")
    told = "".join(Entry.objects.values_list("changes_json", flat=True))
    assert (
        people["manager"].password not in told and people["manager"].tokens.get().sha256 not in told
    )


def test_a_change_and_its_entry_are_one_transaction(shop, people, monkeypatch):
    monkeypatch.setattr(trail, "head", lambda: 1 / 0)
    with nothing_changes(), pytest.raises(ZeroDivisionError):
        accounts.laboratory_edit(actor=people["manager"], values={"name": "other"})


def test_the_database_itself_refuses(record):
    statements = [
        "UPDATE audit_entry SET reason = 'x'",
        "DELETE FROM audit_entry WHERE id = (SELECT max(id) FROM audit_entry)",
        "UPDATE calibration_record SET data = '{}'",
        "UPDATE calibration_record SET content = NULL",
        "UPDATE calibration_record SET state = 'draft'",
        "UPDATE calibration_record SET line_id = 1, place = 'x'",
        "UPDATE calibration_record SET line_id = 1, state = 'withdrawn'",
        "UPDATE calibration_record SET state = 'withdrawn', place = 'x'",
        "DELETE FROM calibration_usage",
        f"INSERT INTO calibration_usage (record_id, standard_id) SELECT {record.pk}, max(id) FROM instruments_standard",
        "UPDATE certificates_certificate SET number = 'x'",
        "UPDATE certificates_sealedfile SET sha256 = 'x'",
        "UPDATE calibration_printednames SET serial = 'x'",
        "DELETE FROM calibration_printednames",
        *(
            f"DELETE FROM {table}"
            for table in (
                "certificates_sealedfile",
                "calibration_record",
                "instruments_standardcertificate",
                "instruments_standard",
                "instruments_instrument",
                "accounts_customer",
                "accounts_user",
            )
        ),
        "TRUNCATE audit_entry"
        if connection.vendor == "postgresql"
        else "INSERT OR REPLACE INTO audit_entry SELECT * FROM audit_entry WHERE id = 1",
    ]
    for statement in statements:
        with (
            nothing_changes(),
            pytest.raises(IntegrityError, match="never changes or deletes"),
            transaction.atomic(),
        ):
            sql(statement)


def test_a_whole_trail_passes_and_prints_its_head(record, capsys):
    call_command("verify_audit", head=Entry.objects.get(id=5).digest)
    assert f"Head: {Entry.objects.latest('id').digest}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        (
            "UPDATE audit_entry SET actor_name = 'x' WHERE id IN (7, 9)",
            "audit entry 7 has been changed",
        ),
        ("DELETE FROM audit_entry WHERE id = 7", "audit entry 7 is missing"),
        ("DELETE FROM audit_entry WHERE action IN ('sealed')", "not the one that was sealed"),
        ("UPDATE calibration_record SET data = '{}'", "readings or results of record R"),
        ("UPDATE calibration_record SET typed = '{}'", "typed readings of record R"),
        (
            'UPDATE calibration_record SET content = \'{"number": "x"}\'',
            "frozen content of record R",
        ),
        ("UPDATE calibration_record SET content = NULL", "no longer frozen"),
        (
            "UPDATE calibration_record SET state = 'withdrawn'",
            "is withdrawn, but the audit trail says issued",
        ),
        ("UPDATE calibration_printednames SET serial = 'x'", "names that lists show for record R"),
        ("UPDATE calibration_printednames SET search = ''", "names that lists show for record R"),
        ("DELETE FROM calibration_printednames", "names that lists show for record R"),
        ("DELETE FROM calibration_usage", "standards of record R"),
        (
            "UPDATE certificates_certificate SET number = 'x'",
            "certificate x is not as it was issued",
        ),
        ("UPDATE certificates_certificate SET sequence = 2", "have a gap"),
        ("DELETE FROM certificates_sealedfile", "not the one that was sealed"),
        ("SELECT 1", "trigger gaugebook_guard_.* has been removed"),
    ],
)
def test_tampering_behind_the_triggers_is_named(record, statement, words):
    sql("SELECT 1")
    guards.remove()
    sql(statement)
    with pytest.raises(CommandError, match=words):
        call_command("verify_audit")


def test_a_rewritten_chain_is_found_only_by_a_head_kept_elsewhere(shop):
    kept = trail.head()[1]
    sql("SELECT 1")
    guards.remove()
    last = Entry.objects.latest("id")
    last.reason = "rewritten"
    last.digest = last.computed_digest()
    last.save()
    guards.install()
    call_command("verify_audit")
    with pytest.raises(CommandError, match="cut short or rewritten"):
        call_command("verify_audit", head=kept)


@pytest.mark.parametrize("damage", ["change", "remove"])
def test_a_changed_or_missing_pdf_is_named_and_never_served(record, visit, damage):
    from pathlib import Path

    path = Path(default_storage.path(Record.objects.get().certificate.file.name))
    path.write_bytes(path.read_bytes() + b" ") if damage == "change" else path.unlink()
    with pytest.raises(
        CommandError, match=f"stored PDF of certificate {record.number} is missing or changed"
    ):
        call_command("verify_audit")
    assert (
        visit("customer", raise_request_exception=False)
        .get(f"/certificates/{record.certificate.pk}/certificate.pdf")
        .status_code
        == 503
    )


def test_the_trail_exports_what_its_filter_shows(shop, visit):
    record = issued(shop)
    exported = visit("manager").get("/audit/?action=approved&export=csv").getvalue()
    _headings, row = csv.reader(exported.decode("utf-8-sig").splitlines())
    entry = Entry.objects.get(action="approved")
    assert (row[0], row[4], row[-1].strip()) == (str(entry.id), str(record), entry.digest)
