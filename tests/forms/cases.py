"""Valid input for every form, with the effect that it must have.

To add a case, write a function under `@case`. It gets a fresh laboratory, and `visit(name, url)`,
which signs that person in and opens the page. `test_every_form.py` says what still lacks one.
"""

import datetime
import io
import re
import tempfile
import time
import zipfile
from pathlib import Path

from PIL import Image

from accounts import identity, services
from accounts.models import Customer, Laboratory, Notice, User
from calibration.models import Record
from calibration.services import recalls
from calibration.services.transitions import current
from certificates import keys
from certificates.models import ReadableFile
from instruments.models import Figures, Instrument, Specification, Standard
from instruments.services import standard_save
from jobs import queue
from jobs.models import Job, RefusedMail
from metrology import catalogue
from metrology.standards import KINDS
from orders.models import Order
from orders.services import order_take_in
from tests.forms import samples
from tests.forms.lock import lock_held
from tests.support import (
    PASSWORD,
    issued,
    issued_garbled,
    measured,
    stored_pdf,
    words_of,
)
from tests.time_stamp_service import Service

CASES = []
NEW_PASSWORD = {"new_password": "a longer phrase", "again": "a longer phrase"}
READING = "points.0.readings_mm.0"


def case(function):
    CASES.append(function)
    return function


def fresh(row):
    return row.__class__.objects.get(pk=row.pk)


def code_of(secret, steps_ahead=0):
    moment = time.time() + steps_ahead * identity.STEP_SECONDS
    return identity.authenticator(secret).generate(moment).decode()


def order_of(shop, *instruments):
    work = {"procedure": "brick-caliper-calibration", "verification": "", "condition": "完好"}
    return order_take_in(
        actor=shop.people["technician"],
        customer=instruments[0].customer,
        values={"received_on": shop.cast.today, "due_on": shop.cast.today},
        lines=[{"instrument": instrument, **work} for instrument in instruments],
    )


def recall_of(shop):
    return recalls.recall_open(
        actor=shop.people["supervisor"],
        standard=shop.cast.standards["blocks"],
        noted_on=shop.cast.today,
        since=None,
        reason="Dropped",
    )


def set_up(visit):
    """The one case that comes before there is a laboratory."""
    page = visit(None, f"/setup/{services.setup_token()}/")
    page = page.press(
        "Set up",
        NEW_PASSWORD,
        name="实验室",
        address="路 1 号",
        full_name="负责人",
        username="head",
    )
    assert page.url == "/" and Laboratory.get().name == "实验室" and User.objects.get().is_manager


# Accounts


@case
def sign_in_and_out(shop, visit):
    page = visit(None, "/orders/").press("Sign in", username="technician", password=PASSWORD)
    assert page.url == "/orders/"
    assert page.press("Sign out").browser.open("/orders/").url.startswith("/sign-in/")


@case
def language(shop, visit):
    page = visit("technician", "/orders/").press("中文")
    assert page.url == "/orders/" and page.html.get("lang") == "zh-hans"
    assert page.press("English").html.get("lang") == "en"


@case
def forgotten_password(shop, visit):
    visit(None, "/password/forgotten/").press("Ask for a link", name="technician")
    assert Notice.objects.filter(text_en__contains="has forgotten their password").exists()


@case
def password_link(shop, visit):
    person = shop.people["technician"]
    page = visit("manager", person.get_absolute_url()).press("Make a password link")
    link = re.search(r"/password/set/[\w/-]+", page.content.decode())[0]
    visit(None, link).press("Save", NEW_PASSWORD)
    assert fresh(person).check_password(NEW_PASSWORD["again"])


@case
def password_change(shop, visit):
    page = visit("customer", "/account/password/").press("Save", NEW_PASSWORD, password=PASSWORD)
    assert page.url == "/account/"
    assert fresh(shop.people["customer"]).check_password(NEW_PASSWORD["again"])


@case
def own_authenticator(shop, visit):
    page = visit("supervisor", "/account/authenticator/")
    secret = re.search(r"[A-Z2-7]{32}", page.text)[0]
    page.press("Save", password=PASSWORD, code=code_of(secret))
    assert fresh(shop.people["supervisor"]).code_secret == secret
    page = page.browser.open(page.url)
    page.press("Remove the authenticator", password=PASSWORD, code=code_of(secret, 1))
    assert not fresh(shop.people["supervisor"]).code_secret


@case
def lost_authenticator(shop, visit):
    person, secret = shop.people["supervisor"], identity.new_code_secret()
    services.authenticator_set(actor=person, secret=secret, code=code_of(secret))
    visit("manager", person.get_absolute_url()).press("Remove the authenticator")
    assert not fresh(person).code_secret


@case
def tokens(shop, visit):
    page = visit("technician", "/account/tokens/")
    page = page.enter("name", "bench")
    bearer = {"Authorization": "Bearer " + re.search(r"gb_[\w-]+", page.content.decode())[0]}
    assert page.browser.client.get("/api/v1/records", headers=bearer).status_code == 200
    page.press("Revoke")
    assert page.browser.client.get("/api/v1/records", headers=bearer).status_code == 401


@case
def signature(shop, visit):
    page = visit("supervisor", "/account/signature/")
    page.press("Save", picture=samples.picture())
    assert Image.open(io.BytesIO(page.browser.open("/account/signature.png").content)).width == 60
    page.browser.open(page.url).press("Save", remove_picture=True)
    assert not fresh(shop.people["supervisor"]).signature


@case
def laboratory(shop, visit):
    visit("manager", "/laboratory/").press("Save", three_people=True)
    assert Laboratory.get().three_people


@case
def person(shop, visit):
    page = visit("manager", "/people/new/")
    page = page.press("Save", username="trainee", name="见习", is_technician=True)
    assert User.objects.get(username="trainee").is_technician
    page.follow("Edit").press("Save", is_active=False)
    assert not User.objects.get(username="trainee").is_active


@case
def manager_edits_own_account(shop, visit):
    page = visit("manager", f"/people/{shop.people['manager'].pk}/edit/")
    assert "Saved." in page.press("Save", is_supervisor=True).text
    assert fresh(shop.people["manager"]).is_supervisor


@case
def customer(shop, visit):
    page = visit("technician", "/customers/new/").press("Save", name="新客户", address="路 2 号")
    page.follow("Edit").press("Save", retired=True)
    assert Customer.objects.get(name="新客户", address="路 2 号").retired


# Registers


@case
def instrument_of_each_type(shop, visit):
    browser = visit("technician", "/").browser
    models = (shop.instrument(model) for model in ("ZK-500", "MC-50", "NK-35", "HD-13"))
    for like in models:
        typed = {k: " ".join(v) if isinstance(v, list) else v for k, v in like.properties.items()}
        page = browser.open(f"/instruments/new/?type={like.family}")
        page = page.press("Save", typed, customer=like.customer_id, serial="NEW")
        page.follow("Edit").press("Save", model="M-2")
        made = Instrument.objects.get(family=like.family, serial="NEW")
        assert (made.properties, made.model) == (like.properties, "M-2")


@case
def customers_mpe(shop, visit):
    gauge, limits = shop.instrument("MC-50"), {"indication": "0.03", "subdivision": "0.02"}
    visit("technician", f"/instruments/{gauge.pk}/mpe/").press("Save", limits)
    assert fresh(gauge).mpe_mm == limits


@case
def customers_interval(shop, visit):
    gauge = shop.instrument("MC-50")
    visit("customer", f"/portal/instruments/{gauge.pk}/").press("Save", interval_months=6)
    assert fresh(gauge).interval_months == 6


@case
def standard_of_each_kind(shop, visit):
    browser, today = visit("supervisor", "/").browser, shop.cast.today
    stated = {"grade": "1", "order": "5", "mpe": "1", "uncertainty": "U = 1 μm"}
    dated = {"calibrated_on": today, "valid_until": today + datetime.timedelta(days=300)}
    for key, kind in KINDS.items():
        page = browser.open(f"/standards/new/?type={key}")
        page = page.press("Save", serial=f"NEW-{key}", range_from="1", range_to="100")
        rated = {name: stated[name] for name in (*kind.rated_by, "uncertainty")}
        page.press("Save", rated | dated, issuer="计量所", number="C-9", table="10 0.1")
        made = Standard.objects.get(serial=f"NEW-{key}", kind=key).newest_certificate
        assert (made.number, made.points) == ("C-9", {"10": ["0.1", ""]})


@case
def standard_edit(shop, visit):
    blocks = shop.cast.standards["blocks"]
    visit("supervisor", f"/standards/{blocks.pk}/edit/").press("Save", model="M-2")
    assert fresh(blocks).model == "M-2"


@case
def corrected_certificate_with_scan(shop, visit):
    before = shop.cast.standards["blocks"].certificates.get()
    page = visit("supervisor", f"/standards/certificates/{before.pk}/edit/")
    page.press("Save", number="C-10", reason="Mistyped", upload=samples.picture())
    assert (fresh(before).number, fresh(before).points) == ("C-10", before.points)
    scan = page.browser.open(f"/standards/certificates/{before.pk}/scan/")
    assert scan.content == samples.picture()


@case
def standard_out_and_back(shop, visit):
    plate = shop.cast.standards["plate"]
    page = visit("supervisor", f"/standards/{plate.pk}/take-out/")
    page = page.press("Save", status="suspended", reason="Lent out")
    assert fresh(plate).status == "suspended"
    page.follow("Put back in service").press("Save", reason="Back")
    assert fresh(plate).status == "in-service"


@case
def intermediate_check(shop, visit):
    plate = shop.cast.standards["plate"]
    page = visit("technician", f"/standards/{plate.pk}/checks/new/")
    page.press("Save", passed="yes", notes="Flat")
    assert plate.checks.get(notes="Flat").passed


@case
def imports(shop, visit):
    certificate = shop.cast.standards["blocks"].certificates.get()
    for url, rows in {
        "/imports/instruments/": samples.INSTRUMENTS,
        "/imports/standards/": samples.STANDARDS,
        f"/standards/certificates/{certificate.pk}/import/": samples.BLOCKS,
    }.items():
        visit("supervisor", url).press("Preview", content=samples.csv(rows)).press("Import")
    queue.run_due()
    assert Instrument.objects.get(serial="IMPORTED-1").customer.name == "示例客户"
    assert Standard.objects.get(serial="IMPORTED-2").newest_certificate.number == "C-1"
    assert fresh(certificate).points == {"10": ["0.12", ""]}


@case
def specification_and_figures_of_each_procedure(shop, visit):
    browser = visit("manager", "/").browser
    for key, procedure in catalogue.newest().items():
        browser.open(f"/procedures/{key}/").press("Save", code="A-7")
        assert Specification.of(key).code == "A-7" or procedure.digest
        own = {figure.key: "0.5" for figure in procedure.own_figures}
        page = browser.open(f"/procedures/{key}/figures/")
        cmc = page.html.xpath("//input[starts-with(@name, 'cmc.0.')]/@name")
        page.press("Save", own | dict(zip(cmc, ("1", "2", "3"), strict=False)), basis="Report 1")
        assert len(Figures.objects.get(procedure=key, basis="Report 1").values["cmc"]) == 1


@case
def block_table(shop, visit):
    page = visit("manager", "/procedures/block-table/")
    page.press("Save", {"block_table.te_um.0": "0.9"}, basis="Table 2")
    assert Figures.objects.get(procedure="").values["block_table"]["te_um"][0] == "0.9"


# Orders


@case
def intake(shop, visit):
    first, second = shop.instrument("ZK-500"), shop.instrument("MC-10")
    page = visit("technician", "/orders/new/").press("Continue", customer=first.customer_id)
    page = page.press("Take in", {f"take-{first.pk}": True})
    page.follow("Add instruments").press("Take in", {f"take-{second.pk}": True})
    assert [line.instrument for line in Order.objects.get().lines.all()] == [first, second]


@case
def intake_filter(shop, visit):
    first, second = shop.instrument("ZK-500"), shop.instrument("MC-10")
    page = visit("technician", f"/orders/new/?customer={first.customer_id}&q=")
    narrowed = page.press("Filter", q=second.serial).text
    assert second.serial in narrowed and first.serial not in narrowed


@case
def order_line_and_hand_back(shop, visit):
    order = order_of(shop, shop.instrument("ZK-500"))
    line, browser = order.lines.get(), visit("technician", "/").browser
    browser.open(f"/orders/{order.pk}/edit/").press("Save", notes="Urgent")
    page = browser.open(f"/orders/lines/{line.pk}/").press("Save", condition="Scratched")
    page.follow("Hand back").press("Save", keys=[line.pk], returned_to="Courier")
    assert (fresh(order).notes, fresh(order).progress) == ("Urgent", "returned")
    assert (fresh(line).condition, fresh(line).returned_to) == ("Scratched", "Courier")


@case
def corrected_hand_back(shop, visit):
    order = order_of(shop, shop.instrument("ZK-500"))
    line = order.lines.get()
    page = visit("technician", f"/orders/{order.pk}/hand-back/")
    page = page.press("Save", keys=[line.pk], returned_to="Courier")
    page.follow(str(shop.cast.today)).press("Save", returned_to="SF 1234")
    assert fresh(line).returned_to == "SF 1234"


@case
def link_to_an_order(shop, visit):
    caliper = shop.instrument("ZK-500")
    line = order_of(shop, caliper).lines.get()
    record = shop.start(caliper)
    page = visit("technician", f"/records/{record.pk}/entry/").follow("Change the order")
    page = page.press("Save", line="", reason="Measured on site")
    assert fresh(record).line is None and page.url == f"/records/{record.pk}/entry/"
    page.follow("Change the order").press("Save", line=line.pk, reason="It was here after all")
    assert fresh(record).line == line


@case
def labels_of_an_order(shop, visit):
    caliper = shop.instrument("ZK-500")
    order = order_of(shop, caliper)
    record = shop.issue(shop.measure(shop.start(caliper)))
    page = visit("technician", order.get_absolute_url())
    assert order.number in words_of(page.press("Intake labels", skip=2).content)
    assert record.number in words_of(page.press("Status labels").content)


# Records


@case
def start_from_an_instrument_and_from_an_order(shop, visit):
    first, second = shop.instrument("ZK-500"), shop.instrument("ZK-500")
    page = visit("technician", f"/instruments/{first.pk}/records/new/")
    page.press("Start the record", work="brick-caliper-verification:initial")
    assert first.records.get().verification == "initial"
    order = order_of(shop, second)
    page.browser.open(order.get_absolute_url()).press("Start the record")
    assert second.records.get().line.order == order


@case
def entry_of_each_type(shop, visit):
    browser = visit("technician", "/").browser
    for model in ("ZK-500", "MC-50", "NK-35", "HD-13"):
        record = measured(shop, model)
        page = browser.open(f"/records/{record.pk}/entry/").enter("place", "Room 2")
        page.press("Save", remarks="As found").press("Submit for review")
        now = fresh(record)
        assert (now.state, now.place, now.remarks) == ("submitted", "Room 2", "As found")
        assert now.data == record.data


@case
def entry_rearranged(shop, visit):
    record = shop.start(shop.instrument("MC-10"))
    count, blocks = len(record.data["points"]), shop.cast.standards["blocks"]
    page = visit("technician", f"/records/{record.pk}/entry/").press("remove:points.0")
    page = page.press("+ Add a point").press("more:points.0.readings_mm")
    page = page.press("suggest", {f"points.{count - 1}.nominal_mm": "5"}, standards=[blocks.pk])
    page.press("Save")
    points = fresh(record).data["points"]
    assert points[0]["nominal_mm"] == record.data["points"][1]["nominal_mm"]
    assert (points[-1]["nominal_mm"], points[-1]["stack_mm"]) == ("5", ["5"])


@case
def entry_in_conflict(shop, visit):
    record = measured(shop)
    page = visit("technician", f"/records/{record.pk}/entry/")
    page.press("Save", remarks="First tab")
    conflict = page.press("Save", remarks="Second tab")
    assert conflict.press("Load what is saved").value("remarks").strip() == "First tab"
    conflict.press("Save this tab over it")
    assert fresh(record).remarks == "Second tab"


@case
def adjusted_and_not(shop, visit):
    record = measured(shop)
    page = visit("technician", f"/records/{record.pk}/adjusted/")
    page = page.press("Measure again", adjustment="Jaws lapped")
    page.follow("Before adjustment").press("Save", {f"before_adjustment.{READING}": "100.4"})
    assert fresh(record).adjustment == "Jaws lapped"
    page.follow("It was not adjusted").press("Save", keep_before="before", reason="Wrong record")
    assert fresh(record).data["points"][0]["readings_mm"] == ["100.4"]


@case
def take_over_and_discard(shop, visit):
    record = measured(shop)
    page = visit("technician2", record.get_absolute_url()).press("Take it over")
    assert fresh(record).technician == shop.people["technician2"]
    page.follow("Discard").press("Discard", reason="Started twice")
    assert fresh(record).state == "discarded"


@case
def send_back(shop, visit):
    record = shop.submit(measured(shop))
    visit("supervisor", f"/records/{record.pk}/return/").press("Return it", reason="Look again")
    assert (fresh(record).state, fresh(record).state_reason) == ("returned", "Look again")


@case
def check_and_approve(shop, visit):
    record = shop.submit(measured(shop))
    visit("supervisor2", record.get_absolute_url()).press("Check only", password=PASSWORD)
    assert fresh(record).checked_by == shop.people["supervisor2"]
    visit("supervisor", record.get_absolute_url()).press("Approve", password=PASSWORD)
    assert fresh(record).state == "issued"


@case
def batch(shop, visit):
    record = shop.submit(measured(shop))
    for name, button, state in (
        ("supervisor2", "check", "checked"),
        ("supervisor", "approve", "issued"),
    ):
        visit(name, "/review/").press(button, keys=[record.pk], password=PASSWORD)
        queue.run_due()
        assert fresh(record).state == state


@case
def replace(shop, visit):
    record = issued(shop)
    page = visit("technician", f"/records/{record.pk}/replace/")
    page.press("Start the replacement", reason="Wrong place")
    assert Record.objects.get(replaces=record).replacement_reason == "Wrong place"


@case
def withdraw(shop, visit):
    record = issued(shop)
    page = visit("supervisor", f"/records/{record.pk}/withdraw/")
    page.press("Withdraw", reason="Wrong instrument", password=PASSWORD)
    assert current(record).state == "withdrawn"


@case
def recall(shop, visit):
    record, blocks = issued(shop), shop.cast.standards["blocks"]
    page = visit("supervisor", f"/standards/{blocks.pk}/faulty/")
    page = page.press("Start the recall", reason="Dropped")
    assert str(record) not in page.press("Filter", show="decided").text
    page.press("No effect", keys=True, reason="Far within its limit")
    assert record.recalls.get().no_effect == "Far within its limit"


@case
def recall_after_a_correction(shop, visit):
    record, blocks = issued(shop), shop.cast.standards["long-blocks"]
    standard_save(
        actor=shop.people["manager"], standard=blocks, values={"range_to": 250}, recall=True
    )
    page = visit("supervisor", record.recalls.get().recall.get_absolute_url())
    assert str(record) not in page.press("Filter", show="decided").text
    page.press("No effect", keys=True, reason="The range is a slip")
    assert record.recalls.get().no_effect == "The range is a slip"


# Certificates


@case
def ticked_certificates(shop, visit):
    record, other = issued(shop), issued(shop)
    pdf, ticked = stored_pdf(record), [fresh(record).certificate.pk]
    page = visit("technician", "/certificates/")
    files = zipfile.ZipFile(io.BytesIO(page.press("Download as zip", keys=ticked).content))
    assert [files.read(name) for name in files.namelist() if name.endswith(".pdf")] == [pdf]
    said = words_of(page.press("Status labels", keys=ticked).content)
    assert record.number in said and other.number not in said


@case
def public_check(shop, visit):
    record = issued(shop)
    pdf = stored_pdf(record)
    for url in ("/verify/", f"/verify/{fresh(record).certificate.token}/"):
        said = visit(None, url).press("Check the file", pdf=pdf).text
        assert "byte for byte" in said and record.number in said


@case
def readable_file(shop, visit):
    certificate = issued_garbled(shop)
    visit("manager", "/certificates/readable/").press("Make readable PDFs", keys=certificate.pk)
    queue.run_due()
    assert ReadableFile.objects.get().certificate == certificate


@case
def seal_key(shop, visit):
    bundle = samples.key_bundle("renewed", "its secret")
    visit("manager", "/seal/").press("Load the key", bundle=bundle, password="its secret")
    assert keys.current().subject == "CN=renewed"


@case
def time_stamp_service(shop, visit):
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Path(folder))
        try:
            page = visit("manager", "/seal/").follow("Set a service")
            page = page.press("Test and save", url=service.url)
        finally:
            service.stop()
    assert "Test stamps" in page.text


@case
def failed_job(shop, visit):
    issued(shop)
    Job.objects.update(error="OSError", due_at=datetime.datetime(2999, 1, 1, tzinfo=datetime.UTC))
    visit("manager", "/jobs/").press("Try again now")
    assert queue.due().count() == Job.objects.count() > 0


@case
def refused_mail(shop, visit):
    mails = [
        RefusedMail.objects.create(task="mail-password-link", key=key, recipient="-", path="/")
        for key in (1, 2, 3)
    ]
    page = visit("manager", "/jobs/").press("Dismiss the ticked mail", keys=mails[0].pk)
    page = page.press("Send the ticked mail again", keys=mails[1].pk)
    assert [job.key for job in Job.objects.all()] == [2]
    page.press("Send all again")
    assert {job.key for job in Job.objects.all()} == {2, 3} and not RefusedMail.objects.exists()


@case
def sent_again_after_a_wait(shop, visit):
    page = visit("technician", "/customers/new/")
    with lock_held():
        page = page.press("Save", name="新客户")
    page.press("Send it again")
    assert Customer.objects.filter(name="新客户").exists()


# Lists


@case
def search(shop, visit):
    caliper, other = shop.instrument("ZK-500"), shop.instrument("ZK-500")
    found = visit("technician", "/").enter("q", caliper.serial).text
    assert caliper.serial in found and other.serial not in found


@case
def filters(shop, visit):
    caliper = shop.instrument("ZK-500")
    order, record = order_of(shop, caliper), shop.issue(shop.measure(shop.start(caliper)))
    for name, url, words in (
        ("manager", "/people/", "technician2"),
        ("manager", "/customers/", caliper.customer.name),
        ("manager", "/instruments/", caliper.serial),
        ("manager", "/standards/", "DEMO-S01"),
        ("manager", "/orders/", order.number),
        ("manager", "/records/", caliper.serial),
        ("manager", "/certificates/", record.number),
        ("manager", "/audit/", caliper.serial),
        ("technician", "/records/new/", caliper.serial),
        ("customer", "/portal/", record.number),
        ("customer", "/portal/instruments/", caliper.serial),
        ("customer", "/portal/orders/", order.number),
    ):
        page = visit(name, url)
        assert words in _listed(page.press("Filter", q=words)), url
        assert words not in _listed(page.press("Filter", q="no such words")), url
        form = next(page.button("Filter").iterancestors("form"))
        days = dict.fromkeys(form.xpath(".//input[@type='date']/@name"), shop.cast.today)
        choices = {select.name: select.value_options[-1] for select in form.iter("select")}
        narrowed = page.press("Filter", days | choices)
        assert {name: narrowed.value(name) for name in choices} == choices, url


def _listed(page):
    return " ".join(page.html.xpath("//main//*[self::table or self::h2]//text()"))
