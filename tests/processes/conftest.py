from functools import partial

import pytest
from django.conf import settings
from playwright.sync_api import sync_playwright

from harness.installation import Installation
from harness.servers import PostgreSQL, chromium


@pytest.fixture(scope="session")
def postgresql():
    """None on the plain stack, which is what an Installation takes for SQLite."""
    server = PostgreSQL() if settings.FULL_STACK else None
    yield server
    if server:
        server.close()


@pytest.fixture
def installation(tmp_path, postgresql):
    with Installation(tmp_path / "one", postgresql, GAUGEBOOK_JOB_LEASE="4") as made:
        made.run("migrate")
        yield made


@pytest.fixture(scope="module")
def demo(tmp_path_factory, postgresql):
    with Installation(tmp_path_factory.mktemp("demo"), postgresql) as made:
        made.printed = made.run("demo", "--url", made.url).stdout
        yield made.start_all()


@pytest.fixture(scope="module")
def launch():
    with sync_playwright() as playwright:
        yield partial(
            playwright.chromium.launch,
            executable_path=chromium(),
            args=["--disable-background-networking"],
        )


@pytest.fixture(scope="module")
def browser(launch):
    with launch() as launched:
        yield launched


@pytest.fixture
def open_as(browser, demo):
    contexts, errors = [], []

    def signed_in(username, locale="en"):
        contexts.append(
            browser.new_context(
                base_url=demo.url, locale=locale, viewport={"width": 1366, "height": 900}
            )
        )
        contexts[-1].on("weberror", lambda error: errors.append(error.error))
        contexts[-1].on(
            "console",
            lambda message: (
                "Content Security Policy" in message.text and errors.append(message.text)
            ),
        )
        page = contexts[-1].new_page()
        if username:
            sign_in(page, username)
        return page

    yield signed_in
    for context in contexts:
        context.close()
    assert errors == [] and "Traceback" not in demo.log("web")


def sign_in(page, username):
    page.goto("/sign-in/")
    page.get_by_role("textbox").first.fill(username)
    page.fill("[name=password]", "gaugebook-demo")
    page.keyboard.press("Enter")
    page.wait_for_selector("#find")
