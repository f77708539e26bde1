import datetime
import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from calibration.services import recalls
from calibration.signed import content
from certificates.services import certificate_issue
from instruments import services
from instruments.models import Standard, StandardCertificate
from tests.support import (
    issued,
    measured,
    nothing_changes,
    refused,
    retyped,
    stored_pdf,
    text_of,
    words_of,
)


def ago(shop, days):
    return shop.cast.today - datetime.timedelta(days=days)


def correct(shop, name, recall=False, **values):
    certificate = shop.cast.standards[name].newest_certificate
    services.standard_certificate_save(
        actor=shop.people["manager"],
        certificate=certificate,
        values=values,
        reason="typing slip",
        recall=recall,
    )


def renew(shop, name, **changes):
    old = shop.cast.standards[name].newest_certificate
    values = {key: getattr(old, key) for key in ("issuer", "grade", "order", "mpe", "points")}
    values |= {"number": "NEW-1", "calibrated_on": ago(shop, 5), "valid_until": ago(shop, -300)}
    services.standard_certificate_save(
        actor=shop.people["manager"],
        certificate=StandardCertificate(standard=old.standard),
        values=values | changes,
    )
    return old


def approve(shop, record):
    return certificate_issue(
        signer=shop.approver, record=record, shown=content.with_digest(record)[1]
    )


@pytest.mark.parametrize(
    ("model", "verification", "kinds"),
    [
        (
            "ZK-250",
            "",
            "gauge-blocks surface-plate tool-microscope roughness-specimens straightedge",
        ),
        (
            "ZK-250",
            "initial",
            "gauge-blocks surface-plate tool-microscope roughness-specimens straightedge feeler-gauge",
        ),
        (
            "MC-50",
            "",
            "gauge-blocks surface-plate roughness-specimens straightedge inside-micrometer",
        ),
        ("NK-35", "", "gauge-blocks block-accessories roughness-specimens force-gauge"),
        ("WK-20", "", "gauge-blocks roughness-specimens force-gauge"),
        ("HD-13", "", "gauge-blocks optical-comparator length-machine"),
    ],
)
def test_each_kind_that_the_procedure_names_is_required(shop, model, verification, kinds):
    record = measured(shop, model, verification)
    used = list(record.standards.all())
    assert {standard.kind for standard in used} == set(kinds.split())
    for kind in kinds.split():
        lacking = retyped(
            shop, record, standards=[standard.pk for standard in used if standard.kind != kind]
        )
        with refused("Choose the standard that was used"):
            shop.submit(lacking)


@pytest.mark.parametrize(
    ("name", "values", "model", "words"),
    [
        ("plate", {"grade": "2"}, "ZK-500", r"平板 DEMO-S04 is of the wrong class \(grade 2\)"),
        ("straightedge", {"mpe": Decimal(2)}, "ZK-500", "DEMO-S07 is of the wrong class"),
        ("blocks", {"grade": ""}, "MC-10", r"DEMO-S01 is of the wrong class \(order 5\)"),
        ("blocks", {"order": ""}, "HD-13", "DEMO-S01 is of the wrong class"),
    ],
)
def test_class_is_checked_at_submission_and_again_at_approval(shop, name, values, model, words):
    submitted, draft = shop.submit(measured(shop, model)), measured(shop, model)
    correct(shop, name, **values)
    with refused(words):
        shop.submit(draft)
    with refused(words):
        approve(shop, submitted)


def test_range_is_checked(shop, people):
    record = measured(shop, "NK-35")
    services.standard_save(
        actor=people["manager"],
        standard=shop.cast.standards["blocks"],
        values={"range_to": Decimal(25)},
    )
    with refused("The range of 量块 DEMO-S01 does not reach 30, 35 mm"):
        shop.submit(record)


def test_validity_is_that_on_the_day_of_measurement(shop):
    correct(shop, "plate", valid_until=ago(shop, 10))
    assert issued(shop, days_ago=10).state == "issued"
    for days, words in (
        (9, "DEMO-S04 was not valid on .* ended on"),
        (140, "DEMO-S04 had no certificate"),
    ):
        record = measured(shop, days_ago=days)
        with refused(words):
            shop.submit(record)


def test_the_certificate_of_that_day_is_printed_not_the_newest(shop, people):
    plate = shop.cast.standards["plate"]
    renewed = {
        "issuer": "新机构",
        "number": "NEW-1",
        "calibrated_on": ago(shop, 5),
        "valid_until": ago(shop, -360),
        "grade": "1",
    }
    services.standard_certificate_save(
        actor=people["manager"], certificate=StandardCertificate(standard=plate), values=renewed
    )
    assert ["NEW-1" in words_of(stored_pdf(issued(shop, days_ago=days))) for days in (6, 5)] == [
        False,
        True,
    ]


def test_a_standard_out_of_service_spoils_only_its_days(shop, people):
    plate, manager = shop.cast.standards["plate"], people["manager"]
    services.standard_take_out(
        actor=manager, standard=plate, status="suspended", since=ago(shop, 3), reason="sent away"
    )
    assert issued(shop, days_ago=4).state == "issued"
    services.standard_restore(actor=manager, standard=plate, reason="back")
    during = measured(shop, days_ago=2)
    with refused("was out of service"):
        shop.submit(during)
    assert issued(shop).state == "issued"


def test_a_failed_check_takes_it_out_until_one_passes(shop, people):
    plate, manager = shop.cast.standards["plate"], people["manager"]
    recalls.check_add(
        actor=people["technician"],
        standard=plate,
        checked_on=ago(shop, 1),
        passed=False,
        notes="worn",
    )
    assert Standard.objects.get(pk=plate.pk).status == "faulty"
    with refused("First add a passed check"):
        services.standard_restore(actor=manager, standard=plate, reason="fine")
    recalls.check_add(
        actor=people["technician"],
        standard=plate,
        checked_on=ago(shop, 0),
        passed=True,
        notes="lapped",
    )
    assert (
        services.standard_restore(actor=manager, standard=plate, reason="fine").status
        == "in-service"
    )


def test_the_forward_trace_reaches_the_institutes(shop, visit):
    said = text_of(visit("manager").get(f"/records/{issued(shop).pk}/trace/"))
    assert said.count("Valid on the day") == 6 and said.count("Calibrated by") == 2
    assert (
        shop.cast.standards["plate"].newest_certificate.number in said
        and "演示市计量测试所" in said
    )


def picture(kind="PNG", size=(40, 20)):
    drawn = io.BytesIO()
    Image.new("1" if size[0] > 1000 else "RGB", size).save(drawn, kind)
    return drawn.getvalue()


def upload(client, standard, content):
    typed = {
        "issuer": "机构",
        "number": "N-1",
        "calibrated_on": "2026-01-01",
        "valid_until": "2027-01-01",
        "grade": "1",
    }
    return client.post(
        f"/standards/{standard.pk}/certificates/new/",
        typed | {"upload": SimpleUploadedFile("scan.pdf", content)},
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<html><script>alert(1)</script>", "not a PDF, PNG or JPEG"),
        (b"%PDF-1.7 and nothing more", "damaged"),
        (picture()[:-30], "damaged"),
        (picture(size=(7000, 7000)), "40 million pixels"),
        (b"0" * (20 * 2**20 + 1), "larger than 20 MB"),
    ],
    ids=["html", "pdf", "png", "pixels", "size"],
)
def test_a_damaged_or_oversized_upload_changes_nothing(shop, visit, settings, content, words):
    client = visit("manager")
    with nothing_changes():
        response = upload(client, shop.cast.standards["plate"], content)
    assert (
        words in text_of(response)
        and b'value="N-1"' in response.content
        and not settings.MEDIA_ROOT.exists()
    )


def test_a_scan_is_served_as_what_it_is_and_never_as_active_content(shop, visit):
    upload(visit("manager"), shop.cast.standards["plate"], picture("JPEG"))
    served = visit("technician").get(
        f"/standards/certificates/{StandardCertificate.objects.get(number='N-1').pk}/scan/"
    )
    assert (served.content, served["Content-Type"], served["X-Content-Type-Options"]) == (
        picture("JPEG"),
        "image/jpeg",
        "nosniff",
    )
    assert (
        served["Content-Disposition"].startswith("attachment")
        and "sandbox" in served["Content-Security-Policy"]
    )


def test_a_table_of_blocks_names_the_line_that_is_wrong(shop, visit):
    typed = {
        "issuer": "机构",
        "number": "N-1",
        "calibrated_on": "2026-01-01",
        "valid_until": "2027-01-01",
        "order": "5",
    }
    page, client = (
        f"/standards/{shop.cast.standards['blocks'].pk}/certificates/new/",
        visit("manager"),
    )
    with nothing_changes():
        said = text_of(client.post(page, typed | {"table": "1\t0.1\n2\t2000.3\n1.0 0.2"}))
    assert (
        "Line 2, Deviation: This is out of range" in said
        and "Line 3, Nominal: This nominal value is listed already" in said
    )
    client.post(page, typed | {"table": "１\t＋0。12\n\n2\t\t0.3"})
    assert StandardCertificate.objects.get(number="N-1").points == {
        "1": ["0.12", ""],
        "2": ["", "0.3"],
    }


@pytest.mark.parametrize("mpe", ["-17", "0"])
def test_an_mpe_is_above_zero(shop, mpe):
    with refused("above zero"):
        correct(shop, "straightedge", mpe=Decimal(mpe))
