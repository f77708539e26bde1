"""Lists that search, filter, page and export.

A page is found by primary key, newest first, with no OFFSET and no count. The last page of a
million rows therefore costs as much as the first.
"""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Generic, TypeVar

from django import forms
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone, translation
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from core.files import spreadsheets
from core.pages.forms import as_key
from core.search import fold
from core.templatetags.words import badge, day, moment

M = TypeVar("M", bound=Model)
PAGE_SIZE = 50


@dataclass(frozen=True)
class Column(Generic[M]):
    heading: object
    value: Callable[[M], object]
    link: Callable[[M], str | None] | None = None
    tone: Callable[[M], str] | None = None
    css: str = ""
    # True for a column that exported files have, but that doesn't fit on the screen.
    export_only: bool = False

    def html(self, row: M) -> str:
        value = self.value(row)
        if isinstance(value, datetime.date):
            value = moment(value) if isinstance(value, datetime.datetime) else day(value)
        if value in (None, ""):
            return ""
        if self.tone and (tone := self.tone(row)):
            value = badge(value, tone)
        if self.link and (target := self.link(row)):
            return format_html('<a href="{}">{}</a>', target, value)
        return conditional_escape(str(value))

    def cell(self, row: M) -> object:
        value = self.value(row)
        if isinstance(value, datetime.datetime):
            return moment(value)
        return value if value is None or isinstance(value, datetime.date | int) else str(value)


def own_page(row: Any) -> str:
    url: str = row.get_absolute_url()
    return url


@dataclass(frozen=True)
class Table(Generic[M]):
    columns: Sequence[Column[M]]
    rows: Sequence[M]

    @property
    def visible_columns(self) -> list[Column[M]]:
        return [column for column in self.columns if not column.export_only]

    @property
    def cells(self) -> Iterator[tuple[M, str]]:
        columns = self.visible_columns
        for row in self.rows:
            yield (
                row,
                mark_safe("".join(f'<td class="{c.css}">{c.html(row)}</td>' for c in columns)),
            )


@dataclass(frozen=True)
class Page(Generic[M]):
    rows: list[M]
    newer: int | None
    older: int | None


def key_in(request: HttpRequest, name: str) -> int | None:
    return as_key(request.GET.get(name, ""))


def page_of(request: HttpRequest, rows: QuerySet[M]) -> Page[M]:
    before, after = key_in(request, "before"), key_in(request, "after")
    if after is not None:
        found = list(rows.filter(pk__gt=after).order_by("pk")[: PAGE_SIZE + 1])
        if len(found) > PAGE_SIZE:
            found = found[:PAGE_SIZE][::-1]
            return Page(found, found[0].pk, found[-1].pk)
    if before is not None:
        rows = rows.filter(pk__lt=before)
    found = list(rows.order_by("-pk")[: PAGE_SIZE + 1])
    older = found[PAGE_SIZE - 1].pk if len(found) > PAGE_SIZE else None
    return Page(found[:PAGE_SIZE], None if before is None else before - 1, older)


def options(label: Any, choices: Callable[[], Iterable[tuple[str, object]]]) -> forms.ChoiceField:
    """Returns a drop-down filter whose first choice, "All", filters nothing."""
    return forms.ChoiceField(
        label=label, required=False, choices=lambda: [("", _("All")), *choices()]
    )


class Filters(forms.Form):
    """A list's filters.

    Each field filters by the method `by_<name>`, or else by a lookup of its name.
    """

    q = forms.CharField(label=_("Search"), required=False, max_length=100)

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__(data, auto_id="filter_%s")

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(search__contains=fold(words))

    def apply(self, rows: QuerySet[M]) -> QuerySet[M]:
        if not self.is_valid():
            return rows.none()
        for name, value in self.cleaned_data.items():
            if value:
                narrow = getattr(self, f"by_{name}", None)
                rows = narrow(rows, value) if narrow else rows.filter(**{name: value})
        return rows


def hidden_key() -> forms.IntegerField:
    return forms.IntegerField(
        required=False, min_value=1, max_value=2**62, widget=forms.HiddenInput
    )


def export(
    request: HttpRequest, rows: QuerySet[M], columns: Sequence[Column[M]], title: object
) -> HttpResponseBase | None:
    """Returns the rows as a CSV or xlsx download, or None if the request asks for no export."""
    if writer := {"csv": spreadsheets.as_csv, "xlsx": spreadsheets.as_xlsx}.get(
        request.GET.get("export", "")
    ):
        headings = [str(column.heading) for column in columns]
        cells = _cells(rows, columns, translation.get_language(), timezone.get_current_timezone())
        return writer(str(title), chain([headings], cells))
    return None


def listing(
    request: HttpRequest,
    rows: QuerySet[M],
    columns: Sequence[Column[M]],
    *,
    title: object,
    filters: type[Filters] = Filters,
    template: str = "core/list.html",
    group_by: Callable[[M], int] | None = None,
    **context: object,
) -> HttpResponseBase:
    """Shows a page of the rows, or exports all. `group_by` keeps a page's related rows together."""
    form = filters(request.GET)
    rows = form.apply(rows)
    if file := export(request, rows, columns, title):
        return file
    page = page_of(request, rows)
    table = Table(columns, sorted(page.rows, key=group_by) if group_by else page.rows)
    common = {"title": title, "filters": form, "page": page, "table": table}
    return render(request, template, common | context)


def batches(rows: QuerySet[M], size: int) -> Iterator[list[M]]:
    """Yields the rows in batches by primary key, with no cursor held open between batches."""
    batch = list(rows.order_by("pk")[:size])
    while batch:
        yield batch
        batch = list(rows.filter(pk__gt=batch[-1].pk).order_by("pk")[:size])


def in_batches(rows: QuerySet[M], size: int = 500) -> Iterator[M]:
    return chain.from_iterable(batches(rows, size))


def _cells(
    rows: QuerySet[M], columns: Sequence[Column[M]], language: str | None, zone: datetime.tzinfo
) -> Iterator[list[object]]:
    # Restore the request's language and time zone, because a streamed response is read after the
    # middleware has reset them.
    with translation.override(language), timezone.override(zone):
        for row in in_batches(rows):
            yield [column.cell(row) for column in columns]
