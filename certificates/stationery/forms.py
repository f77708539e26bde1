from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django import forms

from certificates.stationery.models import PARTS, Stationery
from certificates.stationery.places import CODE, SHEET_HEIGHT, SHEET_WIDTH

SETTINGS = ("in_use", "dates_in_parts", "offset_right", "offset_down")
_RANGES = {
    "left": (0, SHEET_WIDTH),
    "top": (0, SHEET_HEIGHT),
    "width": (15, SHEET_WIDTH),
    "size": (7, 36),
    "lines": (1, 6),
}
# The QR code has no type.
_OF_TEXT = ("size", "lines", "centred")


def _field(name: str, part: str, initial: object) -> forms.Field:
    label = f"{name} · {PARTS[part]}"
    field: forms.Field
    if part in _RANGES:
        least, most = _RANGES[part]
        number = forms.IntegerField if part == "lines" else forms.FloatField
        field = number(label=label, initial=f"{initial:g}", min_value=least, max_value=most)
    else:
        field = forms.BooleanField(label=label, initial=initial, required=False)
    css = "form-control form-control-sm" if part in _RANGES else "form-check-input"
    field.widget.attrs |= {"aria-label": label, "class": css}
    return field


class StationeryForm(forms.Form):
    def __init__(self, *, stationery: Stationery, **options: Any) -> None:
        super().__init__(initial=forms.model_to_dict(stationery, SETTINGS), **options)
        self.label = stationery.label
        self.layout = {key: asdict(place) for key, place in stationery.layout.items()}
        self.fields |= forms.fields_for_model(Stationery, SETTINGS)
        for key, place in self.layout.items():
            for part in PARTS:
                if key != CODE or part not in _OF_TEXT:
                    self.fields[f"{key}-{part}"] = _field(stationery.label(key), part, place[part])

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in SETTINGS]

    def rows(self) -> Iterator[tuple[object, list[forms.BoundField | None]]]:
        for key in self.layout:
            names = (f"{key}-{part}" for part in PARTS)
            yield self.label(key), [self[name] if name in self.fields else None for name in names]

    @property
    def values(self) -> dict[str, Any]:
        typed = self.cleaned_data
        places = {
            key: {part: typed.get(f"{key}-{part}", stored) for part, stored in place.items()}
            for key, place in self.layout.items()
        }
        return {name: typed[name] for name in SETTINGS} | {"places": places}
