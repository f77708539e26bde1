"""On whichever stack is being tested. Each test stops only what it has started."""

import random
import socket
import ssl
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.servers import free_port, self_signed, wait_until
from harness.visitor import Visitor
from tests.mail_server import MailServer
from tests.processes.gate import RenderGate

SEED = "harness.seed.laboratory"


def assert_one_sealed_pdf_each(installation, count):
    installation.wait_for_jobs()
    assert (
        installation.count("certificates_certificate")
        == installation.count("certificates_sealedfile")
        == count
    )
    assert installation.count("audit_entry", "action = 'sealed'") == count
    assert f"{count} certificates are whole" in installation.run("verify_audit").stdout


def test_twenty_supervisors_approve_two_hundred_records_at_once_with_double_clicks(installation):
    waiting = installation.call(SEED, 200, 20)["submitted"]
    installation.start_all()
    supervisors = [Visitor(installation.url, f"supervisor-{n}") for n in range(20)]
    clicks = []
    for index, (key, shown) in enumerate(waiting):
        # Twice by one supervisor, and every fifth by another as well.
        clicks += [(supervisors[index % 20], key, shown)] * 2 + [
            (random.Random(index).choice(supervisors), key, shown)
        ] * (index % 5 == 0)
    with ThreadPoolExecutor(40) as pool:
        statuses = list(pool.map(lambda click: click[0].approve(*click[1:]).status, clicks))
    assert (statuses.count(302), set(statuses)) == (200, {200, 302})
    issued = installation.query(
        "SELECT sequence, record_id FROM certificates_certificate ORDER BY sequence"
    )
    assert [row[0] for row in issued] == list(range(1, 201)) and {row[1] for row in issued} == {
        key for key, _ in waiting
    }
    assert "200 certificates are whole" in installation.run("verify_audit").stdout
    assert not any(words in installation.log("web") for words in ("locked", "Traceback"))


def test_the_web_process_killed_after_commit(installation):
    seeded = installation.call(SEED, 3, 0, 1)
    [(draft, typed)] = seeded["drafts"]["technician-0"]
    gate = RenderGate(installation)
    installation.start("web")
    supervisor, technician = (
        Visitor(installation.url, "supervisor"),
        Visitor(installation.url, "technician-0"),
    )
    assert [supervisor.approve(key).status for key, _ in seeded["submitted"]] == [302] * 3
    answer = technician.post(
        f"/records/{draft}/entry/", typed | {"points.0.readings_mm.0": "100.35"}, scripted=True
    )
    installation.kill("web")
    assert '"status": "saved"' in answer.text and not installation.count("certificates_sealedfile")
    gate.open()
    installation.start_all()
    assert "100.35" in technician.get(f"/records/{draft}/record.json").text
    assert_one_sealed_pdf_each(installation, 3)


def test_storage_that_refuses_a_write(installation):
    [(key, _)] = installation.call(SEED, 1)["submitted"]
    installation.start_all()
    in_the_way = installation.data / "files" / "certificates"
    in_the_way.touch()
    assert Visitor(installation.url, "supervisor").approve(key).status == 302
    wait_until(lambda: installation.count("jobs_job", "error <> ''"), "the failure")
    customer, manager = Visitor(installation.url, "customer"), Visitor(installation.url, "manager")
    assert (
        "Being prepared" in customer.get("/portal/").text
        and customer.get("/certificates/1/certificate.pdf").status == 202
    )
    assert (
        "background work is stuck" in manager.get("/").text
        and "Not a directory" in manager.get("/jobs/").text
    )
    in_the_way.unlink()
    assert_one_sealed_pdf_each(installation, 1)
    assert customer.get("/certificates/1/certificate.pdf").body.startswith(b"%PDF")


def mail_through(installation, url):
    installation.environment |= {"EMAIL_URL": url, "EMAIL_FROM": "lab@lab.example"}


def test_mail_waits_for_a_server_that_is_down_and_is_sent_once(installation):
    port = free_port()
    mail_through(installation, f"smtp://127.0.0.1:{port}")
    installation.call("harness.seed.approved", 1)
    installation.query("UPDATE accounts_customer SET email = 'desk@customer.example'")
    installation.start_all()
    wait_until(
        lambda: installation.count("jobs_job", "error LIKE '%ConnectionRefused%'"), "the failure"
    )
    with MailServer(port) as server:
        assert_one_sealed_pdf_each(installation, 1)
    assert server.delivered == ["desk@customer.example"]


@pytest.fixture(params=["silent", "implicit TLS"])
def hanging_mail_url(request, tmp_path):
    if request.param == "silent":
        with socket.create_server(("127.0.0.1", 0)) as silent:
            yield f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        return
    # This server waits for a handshake, while `smtp+tls` waits for a greeting.
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(*self_signed(tmp_path))
    with MailServer(ssl_context=context) as server:
        yield f"smtp+tls://127.0.0.1:{server.port}"


def test_a_mail_server_that_hangs_delays_no_pdf(hanging_mail_url, installation):
    """The installation's mail never times out, so a PDF that waited for one would never be made."""
    mail_through(installation, hanging_mail_url)
    [(key, _)] = installation.call(SEED, 1)["submitted"]
    installation.query("UPDATE accounts_user SET email = username || '@lab.example'")
    installation.call("tests.processes.trial.tasks.enqueue_mail", 200)
    installation.start_all()
    wait_until(
        lambda: installation.count("jobs_job", "leased AND task = 'mail-password-link'"), "a mail"
    )
    assert Visitor(installation.url, "supervisor").approve(key).status == 302
    wait_until(lambda: installation.count("certificates_sealedfile"), "the PDF")
    assert installation.count("jobs_job", "task LIKE 'mail%'") > 200
