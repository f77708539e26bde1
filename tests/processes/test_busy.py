"""Another process holds the write lock, and a real browser types meanwhile."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psycopg2
from playwright.sync_api import expect

from audit import lock
from gaugebook.threads import THREADS, WRITE_SLOTS
from harness.servers import wait_until
from harness.visitor import Visitor
from tests.processes.conftest import sign_in


@contextmanager
def lock_held(installation):
    url = installation.environment.get("DATABASE_URL")
    file = installation.data / "gaugebook.sqlite3"
    with closing(psycopg2.connect(url) if url else sqlite3.connect(file, 60)) as holder:
        take = f"SELECT pg_advisory_lock({lock._CHAIN_LOCK})" if url else "BEGIN IMMEDIATE"
        holder.cursor().execute(take)
        yield


def test_the_entry_page_saves_once_the_lock_is_free(installation, browser):
    seeded = installation.call("harness.seed.laboratory", 0, 0, 1)
    [(key, _fields)] = seeded["drafts"]["technician-0"]
    installation.start("web")
    with browser.new_context(base_url=installation.url, locale="en") as context:
        page = context.new_page()
        sign_in(page, "technician-0")
        page.goto(f"/records/{key}/entry/")
        status = expect(page.locator("#status > :visible"))

        cell = page.locator("[name='environment.soak_min']")
        cell.fill("x" * 3_000_000)
        status.to_contain_text("holds more than a record may", timeout=60_000)
        with lock_held(installation):
            cell.fill("150")
            page.fill("[name=remarks]", "Typed meanwhile")
            status.to_contain_text("The database is busy", timeout=60_000)
            assert not installation.count("calibration_record", "remarks <> ''")
        status.to_have_text("Saved", timeout=60_000)
    assert installation.count("calibration_record", "remarks = 'Typed meanwhile'") == 1
    assert "database is locked" not in installation.log("web")


def test_the_public_check_answers_while_more_saves_wait_than_there_are_threads(installation):
    installation.call("harness.seed.approved", 1)
    installation.start_all().wait_for_jobs()
    [(token,)] = installation.query("SELECT token FROM certificates_certificate")
    anyone, desk = Visitor(installation.url, None), Visitor(installation.url, "technician")
    document, page = desk.get("/certificates/1/certificate.pdf").body, f"/verify/{token}/"
    customers, count = installation.count("accounts_customer"), 2 * THREADS
    with ThreadPoolExecutor(count) as pool:
        with lock_held(installation):
            saves = [pool.submit(desk.post, "/customers/new/", {"name": n}) for n in range(count)]
            wait_until(
                lambda: sum(save.done() for save in saves) == count - WRITE_SLOTS,
                "the saves without a place to be turned away",
            )
            assert "<b>Valid</b>" in anyone.get(page).text
            assert "This is the issued file" in anyone.upload(page, "pdf", document).text
            assert sum(not save.done() for save in saves) == WRITE_SLOTS
        statuses = sorted(save.result().status for save in saves)
    assert statuses == [302] * WRITE_SLOTS + [503] * (count - WRITE_SLOTS)
    assert installation.count("accounts_customer") == customers + WRITE_SLOTS
