import os
from functools import partial
from unittest import mock

import pylopdf_fonts_zh_cn
import pytest
from django.conf import settings
from playwright.sync_api import sync_playwright

from harness.installation import Installation
from harness.servers import chromium
from tests.processes import trial


@pytest.fixture(scope="session")
def postgresql():
    """None on the plain stack, which is what an Installation takes for SQLite."""
    return settings.CLUSTER


@pytest.fixture(scope="session")
def migrated(tmp_path_factory, postgresql):
    """An installation with tables and nothing in them, for others to copy."""
    with Installation(tmp_path_factory.mktemp("migrated"), postgresql) as made:
        made.run("migrate")
    return made


@pytest.fixture
def installation(tmp_path, postgresql, migrated):
    """An empty installation with tables. Its PDFs are blank."""
    with Installation(
        tmp_path / "one", postgresql, migrated, GAUGEBOOK_JOB_LEASE="4", **trial.SETTINGS
    ) as made:
        yield made


@pytest.fixture(scope="module")
def demo(tmp_path_factory, postgresql):
    """Its own PDFs are blank, since tests/project/test_run.py reads those. New ones are real."""
    with Installation(tmp_path_factory.mktemp("demo"), postgresql) as made:
        with mock.patch.dict(made.environment, trial.SETTINGS):
            made.printed = made.run("demo", "--url", made.url).stdout
        yield made.start_all()


@pytest.fixture(scope="module")
def launch():
    with sync_playwright() as playwright:
        yield partial(
            playwright.chromium.launch,
            # Where it is installed, the headless shell takes half the time of the whole browser.
            executable_path=chromium("chromium-headless-shell"),
            args=["--disable-background-networking", "--disable-gpu"],
        )


@pytest.fixture(scope="module")
def browser(launch, tmp_path_factory):
    """It has a Chinese font, as a laboratory's browsers do. Otherwise each visit would fetch ours."""
    rules = tmp_path_factory.mktemp("fonts") / "fonts.conf"
    rules.write_text(
        '<fontconfig><include ignore_missing="yes">/etc/fonts/fonts.conf</include>'
        f"<dir>{pylopdf_fonts_zh_cn.sans_path().parent}</dir></fontconfig>"
    )
    with launch(env=os.environ | {"FONTCONFIG_FILE": str(rules)}) as launched:
        yield launched


@pytest.fixture(scope="module")
def cookies():
    """By user name, so that each person goes through the sign-in page only once."""
    return {}


@pytest.fixture
def open_as(browser, demo, cookies):
    contexts, errors = [], []

    def signed_in(username, locale="en", path="/"):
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
        if username in cookies:
            page.context.add_cookies(cookies[username])
        elif username:
            sign_in(page, username)
            cookies[username] = page.context.cookies()
        if username:
            page.goto(path)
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
