"""The measurement results of a DCC."""

from collections.abc import Iterator

from calibration.signed.content import Content
from calibration.signed.copies import is_of_first_release
from certificates.dcc_elements import (
    DCC,
    Element,
    conformity_element,
    quantity_element,
    text_element,
)
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.figures import Figure, Finding
from metrology.numbers import plain
from metrology.own_figures import BEYOND_SCOPE, SCOPE_SIGN
from metrology.text import COMMA, Text

MARKED = Text.same(" ").join([Text.same(SCOPE_SIGN), BEYOND_SCOPE])
UNROUNDED = Text("按修约前的值判定：{values}", "Judged before rounding: {values}")


def _figure(figure: Figure | Finding) -> Iterator[Element]:
    if figure.words:
        yield DCC.quantity(
            text_element("name", figure.label), text_element("noQuantity", figure.words)
        )
        return
    assert isinstance(figure, Figure)
    if figure.compared:
        bound = text_element("noQuantity", figure.unit.after(figure.reported_text))
        yield DCC.quantity(text_element("name", figure.label), bound)
    elif figure.up_to is not None:
        for end, value in (
            (Text("{}（最小）", "{}, least"), figure.reported),
            (Text("{}（最大）", "{}, greatest"), figure.up_to),
        ):
            yield quantity_element(
                Text(end.zh.format(figure.label.zh), end.en.format(figure.label.en)),
                value,
                figure.unit,
            )
    else:
        name = COMMA.join(filter(None, (figure.label, figure.note)))
        yield quantity_element(name, figure.reported, figure.unit, figure=figure)


def _point(result: PointResult, final: bool, scoped: bool) -> Element:
    """Returns a point's results. As in the PDF, only an as-left result gets a conformity decision."""
    point, error, remarks = result.point, result.error, []
    assert point.nominal is not None
    if final and result.decision and result.mpe:
        limits = (
            quantity_element(
                Text("允差下限", "Lower tolerance limit"),
                -result.mpe,
                error.unit,
                role="basic_toleranceLimitLower",
            ),
            quantity_element(
                Text("允差上限", "Upper tolerance limit"),
                result.mpe,
                error.unit,
                role="basic_toleranceLimitUpper",
            ),
        )
        deciding = [error.unit.after(result.deciding_error)] if result.deciding_error else []
        if result.unrounded_u:
            deciding.append(f"U = {error.unit.after(plain(result.unrounded_u))}")
        said = UNROUNDED.format(values="; ".join(deciding))
        noted = [text_element("description", said)] if deciding else []
        remarks.append(
            conformity_element("metaData", result.decision, *noted, data=(DCC.data(*limits),))
        )
    if scoped and result.beyond_scope:
        remarks.append(DCC.metaData(text_element("declaration", MARKED)))
    # D-SI has no degrees and minutes, so the name says what a number of minutes stands for.
    name = point.name if point.series.in_degrees else point.tag
    return DCC.list(
        *([text_element("name", name)] if name else []),
        quantity_element(
            Text("标称值", "Nominal value"),
            point.nominal,
            point.series.nominal_unit,
            role="basic_nominalValue",
        ),
        quantity_element(
            error.label,
            error.reported,
            error.unit,
            *([DCC.measurementMetaData(*remarks)] if remarks else []),
            figure=error,
            role="basic_measurementError",
        ),
        *(quantity for figure in result.visible_figures for quantity in _figure(figure)),
    )


def method_element(printed: Content, results: Results) -> Element:
    specification = results.record.procedure.specification
    return DCC.usedMethods(
        DCC.usedMethod(
            text_element("name", specification), DCC.norm(printed["specification"]["code"])
        )
    )


def software_element(printed: Content) -> Element:
    return DCC.software(text_element("name", "Gaugebook"), DCC.release(f"v{printed['software']}"))


def conditions_element(name: Text, results: Results, status: str) -> Element:
    environment = results.record.environment
    room = [
        DCC.influenceCondition(
            text_element("name", f.label),
            DCC.data(quantity_element(f.label, environment[f.key], f.unit)),
        )
        for f in results.record.plan.environment
        if f.key in environment
    ]
    state = DCC.influenceCondition(
        text_element("name", name), DCC.status(status), DCC.data(text_element("text", name))
    )
    if not room:
        # The schema wants at least one condition.
        words = text_element("text", Text("未记录", "Not recorded"))
        room = [
            DCC.influenceCondition(
                text_element("name", Text("环境条件", "Conditions")), DCC.data(words)
            )
        ]
    return DCC.influenceConditions(*([state] if status else []), *room)


def stage_results(printed: Content, name: Text, results: Results, status: str) -> Element:
    """Returns one stage's results. PTB's Schematron wants the method, software and conditions in each."""
    listed = [
        (r.item.name, [q for figure in r.visible_figures for q in _figure(figure)])
        for r in results.items
    ]
    final, scoped = status != "beforeAdjustment", not is_of_first_release(printed)
    listed += [
        (series.name, [_point(r, final, scoped) for r in results.of_series(series)])
        for series in results.record.plan.series
    ]
    return DCC.measurementResult(
        text_element("name", name),
        method_element(printed, results),
        DCC.usedSoftware(software_element(printed)),
        conditions_element(name, results, status),
        DCC.results(
            *(
                DCC.result(text_element("name", title), DCC.data(*data))
                for title, data in listed
                if data
            )
        ),
    )
