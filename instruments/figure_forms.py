"""Forms for the laboratory's own figures. Fields are named by their paths in the record format."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.pages.forms import DayField, lines
from instruments.forms import RecallConsent, with_unit
from metrology.blocks import UP_TO_MM, BlockTable
from metrology.declaration import Procedure
from metrology.numbers import plain
from metrology.typed.paths import flatten, nest
from metrology.typed.record_options import BLOCK_TABLE, capability_fields

SPARE_ROWS = 3


class FiguresForm(RecallConsent):
    effective_on = DayField(
        label=_("In force from"), help_text=_("For records measured on this day or later.")
    )
    basis = forms.CharField(
        label=_("Basis"),
        max_length=500,
        widget=lines(2),
        help_text=_("The report or schedule that they come from."),
    )

    def __init__(
        self, *, procedure: Procedure | None, current: Mapping[str, Any], **options: Any
    ) -> None:
        super().__init__(**options)
        self.singles: list[forms.BoundField] = []
        if procedure:
            self.singles = [self._add(own.key, with_unit(own)) for own in procedure.own_figures]
            columns = capability_fields(procedure)
            self.headings = ["", *map(with_unit, columns)]
            self.rows = [
                (
                    row + 1,
                    [self._add(f"cmc.{row}.{f.key}", f"{with_unit(f)} {row + 1}") for f in columns],
                )
                for row in range(len(current.get("cmc", ())) + SPARE_ROWS)
            ]
        else:
            usual = BlockTable()
            table = {key: list(map(plain, getattr(usual, key))) for key in ("te_um", "tv_um")}
            current = {"block_table": table, **current}
            self.headings = ["L ≤ / mm", *map(with_unit, BLOCK_TABLE)]
            self.rows = [
                (
                    length,
                    [self._add(f"{f.key}.{row}", f"{with_unit(f)} {length}") for f in BLOCK_TABLE],
                )
                for row, length in enumerate(UP_TO_MM)
            ]
        self.initial = {**self.initial, **flatten(current)}

    def _add(self, name: str, label: str) -> forms.BoundField:
        widget = forms.TextInput({"aria-label": label, "class": "form-control form-control-sm"})
        self.fields[name] = forms.CharField(label=label, required=False, widget=widget)
        return self[name]

    def document(self) -> dict[str, Any]:
        """Returns the figures in the record format, without the empty CMC rows.

        Dropping rows renumbers the rest, so use `field_of` to find the form field for a path.
        """
        figures = (name for name in self.fields if name not in self.base_fields)
        typed = nest({name: self.cleaned_data[name] for name in figures})
        filled = [
            (row, cells) for row, cells in enumerate(typed.get("cmc", ())) if any(cells.values())
        ]
        self._rows_by_place = [row for row, _cells in filled]
        return typed | {"cmc": [cells for _row, cells in filled]}

    def field_of(self, path: str) -> str:
        parts = path.split(".")
        if parts[0] == "cmc" and len(parts) > 2:
            parts[1] = str(self._rows_by_place[int(parts[1])])
        return ".".join(parts)
