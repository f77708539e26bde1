"""The certificate as a PTB Digital Calibration Certificate 3.3.0, with D-SI units."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import NormalDist
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from calibration.signed.content import Content
from metrology.budget import Budget
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.conformity import DECISIONS, RULE_STATEMENTS, RULES
from metrology.figures import Figure, Finding
from metrology.numbers import Unit, plain
from metrology.problems import Unreadable
from metrology.stages import BEFORE, Stage
from metrology.text import COMMA, Text
from metrology.units import dsi_name

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
DCC, SI = (ElementMaker(namespace=uri, nsmap=NAMESPACES) for uri in NAMESPACES.values())
# The schema's word for each decision. It has none for undetermined, which is given as text alone.
CONFORMITY = {
    "pass": "pass",
    "fail": "fail",
    "conditional-pass": "conditionalPass",
    "conditional-fail": "conditionalFail",
}
UNROUNDED = Text("按修约前的值判定：{values}", "Judged before rounding: {values}")
# A place that starts with one of these words is the laboratory itself.
IN_LABORATORY = ("本实验室", "本所", "本院", "本中心")
SIGNERS = {"technician": "calibrated by", "checker": "checked by", "approver": "approved by"}

Element = Any


def _text(tag: str, words: Text | str) -> Element:
    if isinstance(words, str):
        return DCC(tag, DCC.content(words))
    return DCC(
        tag,
        *(
            DCC.content(text, lang=lang)
            for lang, text in (("zh", words.zh), ("en", words.en))
            if text
        ),
    )


def _optional(tag: str, value: str | None) -> list[Element]:
    return [DCC(tag, value)] if value else []


def _dsi(unit: Unit) -> str | None:
    try:
        return dsi_name(unit.symbol)
    except Unreadable:
        # A Python procedure may print any symbol.
        return None


def _probability(budget: Budget) -> str:
    """Returns the probability that gave k, or else that of a normal distribution for the fixed k."""
    if budget.probability or budget.k == 2:
        return f"{budget.probability or 0.95:g}"
    return f"{min(2 * NormalDist().cdf(budget.k) - 1, 0.999):.3f}"


def _quantity(
    name: Text,
    value: Decimal,
    unit: Unit,
    *more: Element,
    figure: Figure | None = None,
    role: str = "",
) -> Element:
    """Returns a quantity, with the uncertainty of `figure` if that has one."""
    budget, expanded = (figure.budget, figure.expanded) if figure else (None, None)
    if dsi := _dsi(unit):
        real = SI.real(SI.value(plain(value)), SI.unit(dsi))
        if budget and expanded is not None:
            stated = SI.expandedMU(
                SI.valueExpandedMU(plain(expanded)),
                SI.coverageFactor(budget.k_text),
                SI.coverageProbability(_probability(budget)),
            )
            real.append(SI.measurementUncertaintyUnivariate(stated))
    else:
        # Give the value as text where D-SI lacks the unit, as it does the year.
        words = unit.after(plain(value))
        if budget and expanded is not None:
            words += f"; U = {unit.after(plain(expanded))} (k = {budget.k_text})"
        real = _text("noQuantity", words)
    return DCC.quantity(_text("name", name), real, *more, {"refType": role} if role else {})


def _contact(tag: str, party: Content) -> Element:
    name = Text(party["name"], party["name_en"]) if party.get("name_en") else party["name"]
    place = DCC.location(_text("further", party["address"]))
    return DCC(
        tag,
        _text("name", name),
        *_optional("eMail", party.get("email")),
        *_optional("phone", party.get("phone")),
        place,
    )


def _identifications(*listed: tuple[str, str, Text]) -> Element:
    return DCC.identifications(
        *(
            DCC.identification(DCC.issuer(issuer), DCC.value(value), _text("name", name))
            for issuer, value, name in listed
            if value
        )
    )


SERIAL = Text("出厂编号", "Serial no.")


def _item(instrument: Content) -> Element:
    maker = (
        [DCC.manufacturer(_text("name", instrument["manufacturer"]))]
        if instrument["manufacturer"]
        else []
    )
    numbers = _identifications(
        ("manufacturer", instrument["serial"], SERIAL),
        ("customer", instrument["asset_no"], Text("管理编号", "Asset no.")),
    )
    return DCC.item(
        _text("name", instrument["name"]), *maker, *_optional("model", instrument["model"]), numbers
    )


def _standard(standard: Content) -> Element:
    certificate = standard["certificate"]
    traced = Text(
        "{range} {class[zh]} {uncertainty}；由{issuer}溯源，有效期至 {valid_until}".format(
            **certificate, range=standard["range"]
        ),
        "{range} {class[en]} {uncertainty}; traceable to {issuer}, valid until {valid_until}".format(
            **certificate, range=standard["range"]
        ),
    )
    if standard.get("used_on"):
        traced = Text(f"{traced.zh}；用于调修前", f"{traced.en}; used before adjustment")
    numbers = _identifications(
        ("manufacturer", standard["serial"], SERIAL),
        ("other", certificate["number"], Text("证书编号", "Certificate no.")),
    )
    return DCC.measuringEquipment(
        _text("name", standard["name"]),
        _text("description", traced),
        *_optional("model", standard["model"]),
        numbers,
    )


def _conformity(
    tag: str, decision: str, *before: Element, data: tuple[Element, ...] = ()
) -> Element:
    stated = [
        _text("declaration", DECISIONS[decision]),
        *_optional("conformity", CONFORMITY.get(decision)),
    ]
    return DCC(tag, *before, *stated, *data, refType="basic_conformity")


def _statements(printed: Content, evaluation: Evaluation) -> Iterator[Element]:
    particulars = printed["particulars"]
    texts: list[tuple[Text, Text | str | None]] = [
        (Text("校准地点", "Place of calibration"), particulars["place"]),
        (Text("符号约定", "Sign convention"), evaluation.record.procedure.convention),
        (
            Text("声明", "Statement"),
            Text("校准结果仅对被校对象有效。", "The results relate only to the item calibrated."),
        ),
        (
            Text("对校准规范的偏离", "Deviations"),
            COMMA.join(evaluation.deviations.values()) if evaluation.deviations else None,
        ),
        (
            Text("偏离的说明", "Reason for the deviations"),
            (evaluation.deviations and particulars["deviation_reason"]) or None,
        ),
        (
            Text("调修内容", "Adjustment or repair"),
            particulars["adjustment"] if evaluation.before else None,
        ),
        (
            Text("经修理的块（{unit}）", "Blocks repaired, in {unit}").format(
                unit=evaluation.record.procedure.cmc_units[0].symbol
            ),
            particulars.get("repaired_mm"),
        ),
        (
            Text("更正原因", "Reason for the replacement"),
            printed["replaces"] and printed["replaces"]["reason"],
        ),
        (Text("备注", "Remarks"), particulars["remarks"]),
        (
            Text("演示", "Demonstration"),
            Text("演示数据，不是真实的证书。", "Demo data, not a real certificate.")
            if printed["laboratory"]["is_demo"]
            else None,
        ),
    ]
    yield from (
        DCC.statement(_text("name", name), _text("declaration", text))
        for name, text in texts
        if text
    )
    if months := printed["interval_months"]:
        name = Text("委托方要求的复校间隔", "Recalibration interval asked for by the customer")
        yield DCC.statement(
            _text("name", name), DCC.period(f"P{months}M"), refType="basic_recalibration"
        )
    if (request := evaluation.record.conformity) and (statement := evaluation.results.statement):
        yield _conformity(
            "statement",
            statement,
            _text("name", RULES[request.rule]),
            _text("description", RULE_STATEMENTS[request.rule]),
        )


def _figure(figure: Figure | Finding) -> Iterator[Element]:
    if isinstance(figure, Finding):
        yield DCC.quantity(_text("name", figure.label), _text("noQuantity", figure.words))
    elif figure.up_to is not None:
        for end, value in (
            (Text("{}（最小）", "{}, least"), figure.reported),
            (Text("{}（最大）", "{}, greatest"), figure.up_to),
        ):
            yield _quantity(
                Text(end.zh.format(figure.label.zh), end.en.format(figure.label.en)),
                value,
                figure.unit,
            )
    else:
        name = COMMA.join(filter(None, (figure.label, figure.note)))
        yield _quantity(name, figure.reported, figure.unit, figure=figure)


def _point(result: PointResult, final: bool) -> Element:
    """Returns a point's results. As in the PDF, only an as-left result gets a conformity decision."""
    point, error, judged = result.point, result.error, []
    assert point.nominal is not None
    if final and result.decision and result.mpe:
        limits = (
            _quantity(
                Text("允差下限", "Lower tolerance limit"),
                -result.mpe,
                error.unit,
                role="basic_toleranceLimitLower",
            ),
            _quantity(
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
        noted = [_text("description", said)] if deciding else []
        judged = [
            DCC.measurementMetaData(
                _conformity("metaData", result.decision, *noted, data=(DCC.data(*limits),))
            )
        ]
    return DCC.list(
        *([_text("name", point.tag)] if point.tag else []),
        _quantity(
            Text("标称值", "Nominal value"),
            point.nominal,
            point.series.nominal_unit,
            role="basic_nominalValue",
        ),
        _quantity(
            error.label,
            error.reported,
            error.unit,
            *judged,
            figure=error,
            role="basic_measurementError",
        ),
        *(quantity for figure in result.visible_figures for quantity in _figure(figure)),
    )


def _method(printed: Content, results: Results) -> Element:
    specification = results.record.procedure.specification
    return DCC.usedMethods(
        DCC.usedMethod(_text("name", specification), DCC.norm(printed["specification"]["code"]))
    )


def _software(printed: Content) -> Element:
    return DCC.software(_text("name", "Gaugebook"), DCC.release(f"v{printed['software']}"))


def _conditions(name: Text, results: Results, status: str) -> Element:
    environment = results.record.environment
    room = [
        DCC.influenceCondition(
            _text("name", f.label), DCC.data(_quantity(f.label, environment[f.key], f.unit))
        )
        for f in results.record.plan.environment
        if f.key in environment
    ]
    state = DCC.influenceCondition(
        _text("name", name), DCC.status(status), DCC.data(_text("text", name))
    )
    if not room:
        # The schema wants at least one condition.
        words = _text("text", Text("未记录", "Not recorded"))
        room = [
            DCC.influenceCondition(_text("name", Text("环境条件", "Conditions")), DCC.data(words))
        ]
    return DCC.influenceConditions(*([state] if status else []), *room)


def _results(printed: Content, name: Text, results: Results, status: str) -> Element:
    """Returns one stage's results. PTB's Schematron wants the method, software and conditions in each."""
    listed = [
        (r.item.name, [q for figure in r.visible_figures for q in _figure(figure)])
        for r in results.items
    ]
    listed += [
        (series.name, [_point(r, status != "beforeAdjustment") for r in results.of_series(series)])
        for series in results.record.plan.series
    ]
    return DCC.measurementResult(
        _text("name", name),
        _method(printed, results),
        DCC.usedSoftware(_software(printed)),
        _conditions(name, results, status),
        DCC.results(
            *(DCC.result(_text("name", title), DCC.data(*data)) for title, data in listed if data)
        ),
    )


def _core(printed: Content) -> Element:
    day, replaced = printed["record"]["date"], printed["replaces"]
    particulars, laboratory = printed["particulars"], printed["laboratory"]
    first = Stage.AS_FOUND if BEFORE in printed["record"] else Stage.AS_LEFT
    in_laboratory = particulars["place"].startswith(
        (laboratory["address"], laboratory["name"], *IN_LABORATORY)
    )
    return DCC.coreData(
        DCC.countryCodeISO3166_1("CN"),
        DCC.usedLangCodeISO639_1("zh"),
        DCC.usedLangCodeISO639_1("en"),
        DCC.mandatoryLangCodeISO639_1("zh"),
        DCC.uniqueIdentifier(printed["number"]),
        *_optional("receiptDate", particulars["received_on"]),
        DCC.beginPerformanceDate(first.day(measured_on=day, found_on=particulars.get("found_on"))),
        DCC.endPerformanceDate(day),
        DCC.performanceLocation("laboratory" if in_laboratory else "other"),
        DCC.issueDate(printed["issued_on"]),
        *(
            [
                DCC.reportAmendedSubstituted(
                    DCC.typeOfChange("substituted"),
                    DCC.replacedUniqueIdentifier(replaced["number"]),
                )
            ]
            if replaced
            else []
        ),
    )


def certificate_xml(printed: Content, evaluation: Evaluation) -> bytes:
    record, laboratory = evaluation.record, printed["laboratory"]
    people = (
        DCC.respPerson(
            DCC.person(_text("name", printed[key]["name"])),
            DCC.role(role),
            DCC.mainSigner(str(key == "approver").lower()),
        )
        for key, role in SIGNERS.items()
    )
    administrative = DCC.administrativeData(
        DCC.dccSoftware(_software(printed)),
        _core(printed),
        DCC.items(_item(printed["instrument"])),
        DCC.calibrationLaboratory(
            *_optional("calibrationLaboratoryCode", laboratory["accreditation"]),
            _contact("contact", laboratory),
        ),
        DCC.respPersons(*people),
        _contact("customer", printed["customer"]),
        DCC.statements(*_statements(printed, evaluation)),
    )
    stages = [(record.procedure.name, evaluation.results, "")]
    if evaluation.before:
        stages = [
            (Stage.AS_FOUND.label, evaluation.before, "beforeAdjustment"),
            (Stage.AS_LEFT.label, evaluation.results, "afterAdjustment"),
        ]
    standards = list(map(_standard, printed["standards"]))
    measured = DCC.measurementResults(
        _method(printed, evaluation.results),
        *([DCC.measuringEquipments(*standards)] if standards else []),
        _conditions(record.procedure.name, evaluation.results, ""),
        *(_results(printed, *stage) for stage in stages),
    )
    root = DCC.digitalCalibrationCertificate(administrative, measured, schemaVersion="3.3.0")
    written: bytes = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return written
