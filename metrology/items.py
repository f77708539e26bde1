"""Items and fields that several Python procedures share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from metrology.conditions import ENVIRONMENT as ENVIRONMENT
from metrology.conditions import HUMIDITY as HUMIDITY
from metrology.conditions import SOAK as SOAK
from metrology.conditions import TEMPERATURE as TEMPERATURE
from metrology.declaration import (
    ANY_SIGN,
    MAX_READINGS,
    NO_LABEL,
    Field,
    Item,
    ItemLine,
    Readings,
)
from metrology.declaration import INDICATION_ERROR as INDICATION_ERROR
from metrology.figures import FINDINGS, Figure, Finding, Limit, at_most, between, plus_minus
from metrology.former_names import former_names
from metrology.numbers import UM, spread
from metrology.standards import Need, need
from metrology.text import Text

KIND = Text("型式", "Kind")
DIVISION = Text("分度值或分辨力", "Division or resolution")
LOWER_LIMIT = Text("测量下限", "Lower limit")
UPPER_LIMIT = Text("测量上限", "Upper limit")

DIGITAL_CLUES = ("数显", "数字", "电子", "digital", "electronic")

READING_MINUS_BLOCK = Text(
    "示值误差 = 读数值 − 量块长度；零位以下的点及其读数、量块长度均取负号。",
    "Error = reading − gauge block length. Below zero the point, its reading and the block's "
    "length are all negative.",
)
CERTIFIED_LENGTH = Text("量块实际长度", "Certified length")
MAIN_SCALE = Text("主尺", "Main scale")
VERNIER_SCALE = Text("游标尺", "Vernier")
ZERO_MARK = Text("“零”标记", "Zero mark")
TAIL_MARK = Text("“尾”标记", "Tail mark")


@former_names(least="min_count")
def point_readings(min_count: int) -> tuple[Field]:
    label = Text("读数值", "Reading")
    return (Field("readings_mm", label, possible=ANY_SIGN, min_count=min_count, indication=True),)


def single_line(*fields: Field) -> tuple[ItemLine]:
    return (ItemLine(NO_LABEL, fields),)


def appearance(name: Text | None = None, *, required: bool) -> Item:
    label = name or Text("外观及各部分相互作用", "Appearance and function")
    return Item(
        label,
        single_line(Field("appearance", choices=FINDINGS)),
        lambda readings: [
            Finding("appearance", label, "fail" in readings.cells("appearance"), "appearance")
        ],
        required=required,
        required_to_submit=True,
    )


def mark_widths(
    scales: Mapping[str, Text],
    microscope: Need,
    *,
    width: Limit | None = None,
    difference: Limit | None = None,
    required: bool = True,
) -> Item:
    fields = {
        scale: Field(f"mark_widths_mm.{scale}", min_count=3, usual=between("0.03", "0.4"))
        for scale in scales
    }

    def figures(readings: Readings) -> Iterator[Figure]:
        every: list[Decimal] = []
        for scale, label in scales.items():
            if widths := readings.numbers(fields[scale].key):
                every += widths
                yield Figure(
                    f"mark_width_{scale}_mm",
                    label,
                    min(widths),
                    up_to=max(widths),
                    limit=width,
                    flag="mark_width",
                    detail=True,
                )
        yield Figure("mark_width_min_mm", Text("最小", "Least"), min(every), quiet=True)
        yield Figure("mark_width_max_mm", Text("最大", "Greatest"), max(every), quiet=True)
        yield Figure(
            "mark_width_difference_mm",
            Text("宽度差", "Difference"),
            spread(every),
            limit=difference,
            flag="mark_width_difference",
        )

    return Item(
        Text("标尺标记的宽度和宽度差", "Mark width and its difference"),
        tuple(ItemLine(label, (fields[scale],)) for scale, label in scales.items()),
        figures,
        (microscope,),
        required,
    )


def roughness(limit: Limit | None, faces: tuple[Text, ...] = (), *, required: bool = True) -> Item:
    field = Field(
        "roughness_um", unit=UM, min_count=1, captions=faces, usual=between("0.01", "3.2")
    )

    def figures(readings: Readings) -> list[Figure]:
        worst = max(readings.numbers(field.key))
        return [Figure(field.key, Text.same("Ra"), worst, UM, limit, "roughness")]

    return Item(
        Text("测量面的表面粗糙度", "Roughness of the measuring faces"),
        single_line(field),
        figures,
        (need("roughness-specimens"),),
        required,
    )


def flatness(
    faces: Mapping[str, Text],
    straightedge_um: str,
    limit: Limit | None = None,
    *,
    groups: Mapping[str, tuple[Text, Sequence[str]]] | None = None,
    required: bool = True,
) -> Item:
    """Returns the item for the flatness of faces.

    `groups` names faces that a certificate prints as one.
    """
    places = {"middle": Text("中间间隙", "Mid gap"), "ends": Text("两端间隙", "End gap")}
    lines = {
        face: ItemLine(
            label,
            tuple(
                Field(f"flatness_mm.{face}.{place}", name, min_count=1, usual=at_most("0.009"))
                for place, name in places.items()
            ),
        )
        for face, label in faces.items()
    }

    def figures(readings: Readings) -> Iterator[Figure]:
        by_face = {}
        for face, line in lines.items():
            gaps = [max(found) for f in line.fields if (found := readings.numbers(f.key))]
            if gaps:
                by_face[face] = sum(gaps, Decimal(0))
        printed = groups or {face: (label, [face]) for face, label in faces.items()}
        for key, (label, members) in printed.items():
            if values := [by_face[face] for face in members if face in by_face]:
                yield Figure(f"flatness_{key}_mm", label, max(values), limit=limit, detail=True)
        worst = max(by_face.values())
        yield Figure(
            "flatness_mm", Text("最大值", "Worst face"), worst, limit=limit, flag="flatness"
        )

    return Item(
        Text("测量面的平面度", "Flatness of the measuring faces"),
        tuple(lines.values()),
        figures,
        (need("straightedge", straightedge_um),),
        required,
    )


def zero_error(
    name: Text,
    marks: Mapping[str, tuple[Text, Limit | None]],
    positions: tuple[Text, ...] = (),
    *,
    needs: tuple[Need, ...] = (),
    required: bool = True,
) -> Item:
    """Returns the item for the zero error.

    It needs no microscope, as the marks may be judged by eye.
    """

    def line(key: str, label: Text) -> ItemLine:
        field = Field(
            key,
            possible=ANY_SIGN,
            usual=plus_minus("0.09"),
            min_count=len(positions) or 1,
            captions=positions,
        )
        return ItemLine(label, (field,))

    def figures(readings: Readings) -> Iterator[Figure]:
        for key, (label, limit) in marks.items():
            if values := readings.numbers(key):
                yield Figure(key, label, max(values, key=abs), limit=limit, flag="zero_error")

    lines = tuple(line(key, label) for key, (label, _) in marks.items())
    return Item(name, lines, figures, needs, required)


@former_names(least="min_count")
def repeated(
    key: str,
    name: Text,
    min_count: int,
    *,
    result: Callable[[Sequence[Decimal]], Decimal] = spread,
    interval_min: int = 0,
    warn_above: tuple[Limit, Text] | None = None,
    needs: tuple[Need, ...] = (),
    required: bool = True,
) -> Item:
    """Returns an item of repeated readings of one length, whose result is how much they differ."""
    captions = tuple(Text.same(f"{n * interval_min} min") for n in range(min_count) if interval_min)
    field = Field(
        key,
        possible=ANY_SIGN,
        scatter=Decimal("0.3"),
        min_count=min_count,
        max_count=len(captions) or MAX_READINGS,
        captions=captions,
        indication=True,
    )
    limit, warning = warn_above or (None, None)

    def figures(readings: Readings) -> Iterator[Figure]:
        if len(values := readings.numbers(key)) > 1:
            yield Figure(key, name, result(values), limit=limit, warning=warning)

    return Item(name, single_line(field), figures, needs, required, interval_min=interval_min)
