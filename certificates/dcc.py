"""The certificate as a PTB Digital Calibration Certificate 3.3.0, with D-SI units."""

from collections.abc import Iterator

from lxml import etree

from calibration.signed.content import Content
from calibration.signed.deviations import Stated
from calibration.signed.replacement import AGREEMENT, DEVIATIONS, OMITTED, REASON
from certificates.dcc_elements import (
    DCC,
    Element,
    conformity_element,
    optional,
    text_element,
)
from certificates.dcc_results import (
    conditions_element,
    method_element,
    software_element,
    stage_results,
)
from certificates.scope_statement import scope_statement
from metrology.computed.evaluation import Evaluation
from metrology.conformity import RULE_STATEMENTS, RULES
from metrology.stages import BEFORE, Stage
from metrology.text import COMMA, SEMICOLON, Text

# A place that starts with one of these words is the laboratory itself.
IN_LABORATORY = ("本实验室", "本所", "本院", "本中心")
APPROVAL = Text(
    "考核证书 {approval_no}，有效期至 {approval_valid_until}",
    "approval {approval_no}, valid until {approval_valid_until}",
)
CHANGE = Text("{name}：原为 {before}，现为 {after}", "{name}: was {before}, is now {after}")
SIGNERS = {"technician": "calibrated by", "checker": "checked by", "approver": "approved by"}


def _contact(tag: str, party: Content) -> Element:
    name = Text(party["name"], party["name_en"]) if party.get("name_en") else party["name"]
    place = DCC.location(text_element("further", party["address"]))
    return DCC(
        tag,
        text_element("name", name),
        *optional("eMail", party.get("email")),
        *optional("phone", party.get("phone")),
        place,
    )


def _identifications(*listed: tuple[str, str, Text]) -> Element:
    return DCC.identifications(
        *(
            DCC.identification(DCC.issuer(issuer), DCC.value(value), text_element("name", name))
            for issuer, value, name in listed
            if value
        )
    )


SERIAL = Text("出厂编号", "Serial no.")


def _item(instrument: Content) -> Element:
    maker = (
        [DCC.manufacturer(text_element("name", instrument["manufacturer"]))]
        if instrument["manufacturer"]
        else []
    )
    numbers = _identifications(
        ("manufacturer", instrument["serial"], SERIAL),
        ("customer", instrument["asset_no"], Text("管理编号", "Asset no.")),
    )
    return DCC.item(
        text_element("name", instrument["name"]),
        *maker,
        *optional("model", instrument["model"]),
        numbers,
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
        text_element("name", standard["name"]),
        text_element("description", traced),
        *optional("model", standard["model"]),
        numbers,
    )


def _measurement_standard(printed: Content) -> Text | None:
    if not (cited := printed.get("measurement_standard")):
        return None
    name = Text(cited["name"], cited["name_en"] or cited["name"])
    stated = [name, Text.same(cited["range"]), Text.same(cited["accuracy"])]
    approval = APPROVAL.format(**printed["specification"])
    return SEMICOLON.join(part for part in (*stated, approval) if part.zh)


def _change(change: Content) -> Text:
    return CHANGE.format(**{part: Text(**change[part]) for part in ("name", "before", "after")})


def _statements(printed: Content, evaluation: Evaluation) -> Iterator[Element]:
    particulars, stated = printed["particulars"], Stated.of(printed, evaluation)
    changes = printed["replaces"] and printed["replaces"].get("changes")
    texts: list[tuple[Text, Text | str | None]] = [
        (Text("校准地点", "Place of calibration"), particulars["place"]),
        (Text("原始记录编号", "Raw record no."), printed["record_no"]),
        (Text("计量标准装置", "Measurement standard"), _measurement_standard(printed)),
        (Text("符号约定", "Sign convention"), evaluation.record.procedure.convention),
        (
            Text("声明", "Statement"),
            Text("校准结果仅对被校对象有效。", "The results relate only to the item calibrated."),
        ),
        (DEVIATIONS, SEMICOLON.join(stated.deviations) if stated.deviations else None),
        (REASON if stated.deviations else DEVIATIONS, stated.reason),
        (OMITTED, COMMA.join(stated.omitted) if stated.omitted else None),
        (AGREEMENT, stated.agreement if stated.omitted else None),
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
        *((Text("更改的内容", "What has changed"), _change(each)) for each in changes or ()),
        (Text("认可范围", "Accredited scope"), scope_statement(printed, evaluation)),
        (Text("备注", "Remarks"), particulars["remarks"]),
        *(
            (Text("声明", "Statement"), Text(**each))
            for each in printed.get("design", {}).get("statements", ())
        ),
        (
            Text("演示", "Demonstration"),
            Text("演示数据，不是真实的证书。", "Demo data, not a real certificate.")
            if printed["laboratory"]["is_demo"]
            else None,
        ),
    ]
    yield from (
        DCC.statement(text_element("name", name), text_element("declaration", text))
        for name, text in texts
        if text
    )
    if months := printed["interval_months"]:
        name = Text("委托方要求的复校间隔", "Recalibration interval asked for by the customer")
        yield DCC.statement(
            text_element("name", name), DCC.period(f"P{months}M"), refType="basic_recalibration"
        )
    if (request := evaluation.record.conformity) and (statement := evaluation.results.statement):
        yield conformity_element(
            "statement",
            statement,
            text_element("name", RULES[request.rule]),
            text_element("description", RULE_STATEMENTS[request.rule]),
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
        *optional("receiptDate", particulars["received_on"]),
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
            DCC.person(text_element("name", printed[key]["name"])),
            DCC.role(role),
            DCC.mainSigner(str(key == "approver").lower()),
        )
        for key, role in SIGNERS.items()
    )
    administrative = DCC.administrativeData(
        DCC.dccSoftware(software_element(printed)),
        _core(printed),
        DCC.items(_item(printed["instrument"])),
        DCC.calibrationLaboratory(
            *optional("calibrationLaboratoryCode", laboratory["accreditation"]),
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
        method_element(printed, evaluation.results),
        *([DCC.measuringEquipments(*standards)] if standards else []),
        conditions_element(record.procedure.name, evaluation.results, ""),
        *(stage_results(printed, *stage) for stage in stages),
    )
    root = DCC.digitalCalibrationCertificate(administrative, measured, schemaVersion="3.3.0")
    written: bytes = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return written
