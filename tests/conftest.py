import gc

import pytest
from django.conf import settings as django_settings
from django.test import Client
from django.utils import translation
from hypothesis import settings as hypothesis_settings

from harness.installation import Installation
from instruments.published import STORED
from metrology import catalogue
from tests.blank_pdfs import render as render_blank
from tests.workshops import SavedWorkshop, restart_keys

Installation.forks = True
# Outside a test that has a database, the catalogue holds only what ships.
catalogue.use(None)

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=300
)
hypothesis_settings.load_profile("seeded")

# Each stack leaves out what has nothing to do with it, so that no test is ever skipped.
collect_ignore = (
    ["metrology", "printing", "project"]
    if django_settings.FULL_STACK
    else ["processes/test_full_stack.py", "processes/test_installed_wheel.py"]
)


def pytest_collection_modifyitems(items):
    """Starts with the long tests of real processes, so that short ones even out the workers' ends."""
    items.sort(key=lambda item: item.path.parent.name not in ("processes", "project", "postgresql"))


def pytest_collection_finish():
    """Keeps the garbage collector from walking through every imported module again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def published_definitions(request):
    with_database = {"db", "transactional_db", "live_server"} & set(request.fixturenames)
    catalogue.use(STORED if with_database or request.node.get_closest_marker("django_db") else None)
    yield
    catalogue.use(None)


@pytest.fixture(autouse=True)
def no_public_checks_yet():
    from certificates.views.public import CHECKS

    CHECKS.clear()


@pytest.fixture
def blank_pdfs(request, monkeypatch):
    """Saves the half second that a layout takes. Reading such a PDF's pages fails the test."""
    if not request.node.get_closest_marker("real_pdfs"):
        monkeypatch.setattr("printing.pdf.render", render_blank)


@pytest.fixture
def db(db):
    restart_keys()


@pytest.fixture(scope="session")
def saved_workshop(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return SavedWorkshop(years=1)


@pytest.fixture(scope="session")
def saved_workshop_of_years(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return SavedWorkshop(years=4)


@pytest.fixture
def shop(db, settings, tmp_path, saved_workshop):
    """A laboratory with its people and standards, and no records."""
    settings.MEDIA_ROOT = tmp_path / "files"
    return saved_workshop.restore()


@pytest.fixture
def shop_of_years(db, settings, tmp_path, saved_workshop_of_years):
    """Like `shop`, but its standards have four years of certificates."""
    settings.MEDIA_ROOT = tmp_path / "files"
    return saved_workshop_of_years.restore()


@pytest.fixture
def people(shop):
    return shop.people


@pytest.fixture
def visit(people):
    def signed_in(name, **options):
        client = Client(**options)
        if name:
            client.force_login(people[name])
        return client

    return signed_in
