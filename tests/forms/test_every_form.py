"""Every form is submitted with valid input, as a browser would. The cases are in `cases.py` and each `*_cases.py`."""

import copy
from contextlib import contextmanager

import pytest
from django.db import transaction

from harness import seed
from tests.forms import (  # noqa: F401
    cases,
    competence_cases,
    design_cases,
    monitoring_cases,
    procedure_cases,
    scope_cases,
    stationery_cases,
)
from tests.forms.census import WatchedBrowser, every_form


@pytest.fixture
def submitted(settings):
    """The names of what has been submitted so far."""
    [engine] = copy.deepcopy(settings.TEMPLATES)
    finders = ["tests.forms.census.MarkingLoader", "django.template.loaders.app_directories.Loader"]
    loaders = [("django.template.loaders.cached.Loader", finders)]
    engine["APP_DIRS"], engine["OPTIONS"]["loaders"] = False, loaders
    settings.TEMPLATES = [engine]
    return set()


@pytest.fixture
def visit(submitted):
    return lambda name, url: WatchedBrowser(submitted, name, REMOTE_ADDR="192.0.2.10").open(url)


@contextmanager
def taken_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def test_every_form_is_submitted(db, settings, tmp_path, subtests, visit, submitted):
    """In one test, since only the cases together can show that no form is left out."""
    settings.MEDIA_ROOT = tmp_path
    with subtests.test("set_up"), taken_back():
        cases.set_up(visit)
    shop = seed.workshop()
    for case in cases.CASES:
        with subtests.test(case.__name__), taken_back():
            case(copy.deepcopy(shop), visit)
    left_out = sorted(every_form() - submitted)
    assert not left_out, "tests/forms/cases.py has no case for:\n" + "\n".join(left_out)


NEW_APP = {
    "__init__.py": "",
    "forms.py": """
from django import forms
from core.pages.forms import ReasonForm

class NoteForm(ReasonForm):
    photo = forms.FileField()
""",
    "views.py": """
from core.pages.forms import ReasonForm, bound, form_page

def note(request):
    return _page(request)

def _page(request):
    return form_page(request, bound(request, ReasonForm), print)
""",
    "urls.py": """
from core.web.access import STAFF, route
from gaugebook import urls
from notes import views

urlpatterns = [*urls.urlpatterns, route("note/", views.note, "note", STAFF)]
""",
    "templates/note.html": """{% if never %}<form method="post">
<button formaction="/elsewhere/">Send</button></form>{% endif %}
<form><input name="q"></form>""",
}


def test_a_new_form_without_a_case_is_caught(
    shop, settings, tmp_path, monkeypatch, visit, submitted
):
    known = every_form()
    (tmp_path / "notes" / "templates").mkdir(parents=True)
    for name, source in NEW_APP.items():
        (tmp_path / "notes" / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    settings.INSTALLED_APPS = [*settings.INSTALLED_APPS, "notes"]
    settings.OWN_APPS = [*settings.OWN_APPS, "notes"]
    settings.ROOT_URLCONF = "notes.urls"
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path / "notes" / "templates"]}]
    # This case submits the class and the template that the new route uses too.
    cases.standard_out_and_back(shop, visit)
    left_out = every_form() - submitted
    assert "route standard-restore" in known - left_out
    assert left_out - known == {
        "class notes.forms.NoteForm",
        "upload notes.forms.NoteForm.photo",
        "route note",
        "template note.html, line 1: form 1",
        "template note.html, line 2: button 2",
        "template note.html, line 3: form 3",
    }
