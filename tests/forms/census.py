"""Finds the product's forms from its source, and notes which of them a browser submits.

It looks in four ways, since none alone sees all: form classes, their upload fields, the forms and
named buttons of the templates, and the routes whose views take input.
"""

import dis
import inspect
import pkgutil
import re
from importlib import import_module
from itertools import count
from unittest import mock
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.template.loaders import filesystem
from django.urls import URLResolver, get_resolver, resolve

from tests.forms.browser import Browser

# A dialog's form only closes it. A button counts if it changes what is sent, or where to.
TAG = re.compile(r'<form\b(?![^>]*method="dialog")|<button\b(?=[^>]*\s(?:name|formaction)=)')
# A view takes input if it uses one of these names, itself or through another view's function.
TAKES_INPUT = {"POST", "FILES", "bound", "form_page", "keys_in", "listing", "is_valid", "apply"}


def _is_own(module_name):
    return module_name.partition(".")[0] in settings.OWN_APPS


def _dotted(form_class):
    return f"{form_class.__module__}.{form_class.__qualname__}"


def _descendants(parent):
    return {each for child in parent.__subclasses__() for each in (child, *_descendants(child))}


def form_classes():
    for package in map(import_module, settings.OWN_APPS):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    return {each for each in _descendants(forms.BaseForm) if _is_own(each.__module__)}


def upload_fields():
    return {
        f"{_dotted(form_class)}.{name}": field
        for form_class in form_classes()
        for name, field in form_class.base_fields.items()
        if isinstance(field, forms.FileField)
    }


def _marked(name, source):
    """The template's source with a name on each form and button, and those names."""
    names, number = [], count(1)

    def mark(tag):
        line = source.count("\n", 0, tag.start()) + 1
        names.append(f"template {name}, line {line}: {tag[0][1:]} {next(number)}")
        return f'{tag[0]} data-source="{names[-1]}"'

    return TAG.sub(mark, source), names


class MarkingLoader(filesystem.Loader):
    """Lets a page say which template each of its forms and buttons came from."""

    def get_contents(self, origin):
        return _marked(origin.template_name, super().get_contents(origin))[0]


def _template_tags():
    for folder in settings.TEMPLATES[0]["DIRS"]:
        for path in folder.rglob("*.html"):
            yield from _marked(path.relative_to(folder).as_posix(), path.read_text())[1]


def _instructions(code):
    yield from dis.get_instructions(code)
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _instructions(inner)


def _takes_input(view, seen=()):
    view = inspect.unwrap(view)
    view = getattr(view, "func", view)
    if view in seen or not inspect.isfunction(view) or not _is_own(view.__module__):
        return False
    named = [each for each in _instructions(view.__code__) if each.opcode in dis.hasname]
    called = (view.__globals__.get(each.argval) for each in named if each.opname == "LOAD_GLOBAL")
    helpers = (f for f in called if inspect.isfunction(f) and "views" in f.__module__)
    return (
        any(each.argval in TAKES_INPUT for each in named)
        or "@require_POST" in inspect.getsource(view)
        or any(_takes_input(helper, (*seen, view)) for helper in helpers)
    )


def _routes(resolver):
    for each in resolver.url_patterns:
        if not isinstance(each, URLResolver):
            yield each
        elif each.namespace != "api":
            yield from _routes(each)


def every_form():
    return {
        *(f"class {_dotted(form_class)}" for form_class in form_classes()),
        *(f"upload {name}" for name in upload_fields()),
        *_template_tags(),
        *(f"route {r.name}" for r in _routes(get_resolver()) if _takes_input(r.callback)),
    }


class WatchedBrowser(Browser):
    """Adds to `submitted` the names, as `every_form` gives them, of what it sends with success."""

    def __init__(self, submitted, *arguments, **options):
        self.submitted = submitted
        super().__init__(*arguments, **options)

    def send(self, page, form, button, fields):
        validated, full_clean = [], forms.BaseForm.full_clean

        def watched(instance):
            full_clean(instance)
            validated.append(instance)

        with mock.patch.object(forms.BaseForm, "full_clean", watched):
            url, response = super().send(page, form, button, fields)
        used = [instance for instance in validated if instance.is_bound]
        errors = [instance.errors.get_json_data() for instance in used if instance.errors]
        assert not errors, (url, errors)
        if response.status_code not in (200, 302):
            return url, response
        # A form that only builds an address is drawn, and never validated.
        drawn = page.response.context and page.response.context.get("form")
        if form.method == "GET" and drawn and drawn.fields and set(drawn.fields) <= set(fields):
            used.append(drawn)
        self.submitted.add(f"route {resolve(urlsplit(url).path).url_name}")
        self.submitted.update((form.get("data-source"), button.get("data-source")))
        for instance in used:
            for name in map(_dotted, type(instance).__mro__):
                self.submitted.add(f"class {name}")
                self.submitted.update(f"upload {name}.{field}" for field in instance.files)
        return url, response
