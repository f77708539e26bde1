import pytest
from django.conf import settings as django_settings
from django.test import Client
from django.utils import translation
from hypothesis import settings as hypothesis_settings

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


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def no_public_checks_yet():
    from certificates.views.public import CHECKS

    CHECKS.clear()


@pytest.fixture
def shop(db, settings, tmp_path):
    """A laboratory with its people and standards, and no records."""
    from harness import seed

    settings.MEDIA_ROOT = tmp_path / "files"
    return seed.workshop()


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
