"""What a replacement says of its original: its number, the reason, and what has changed."""

import re
from collections.abc import Iterator
from dataclasses import asdict

from calibration.checked.accreditation import ScopeOfResults
from calibration.checked.discrepancy import Difference
from calibration.checked.reported import NOTHING, differences
from calibration.chronology import cited_original
from calibration.models import Record
from calibration.signed.copies import Content, is_of_first_release
from calibration.signed.deviations import Stated
from calibration.typed import naming
from metrology.blocks import CLASSES
from metrology.computed.evaluation import Evaluation
from metrology.conformity import RULES
from metrology.mpe_bands import mpe_text
from metrology.numbers import plain
from metrology.stages import Stage
from metrology.text import COMMA, DOT, SEMICOLON, Text
from metrology.typed import paths

# The printed texts that are compared, by their paths in the content.
TEXTS = {
    "customer.name": Text("单位名称", "Customer"),
    "customer.address": Text("单位地址", "Customer's address"),
    "instrument.name": Text("器具名称", "Instrument"),
    "instrument.model": Text("型号规格", "Model"),
    "instrument.serial": Text("出厂编号", "Serial no."),
    "instrument.asset_no": Text("管理编号", "Asset no."),
    "instrument.manufacturer": Text("制造单位", "Manufacturer"),
    "laboratory.name": Text("实验室名称", "Laboratory"),
    "laboratory.address": Text("实验室地址", "Laboratory's address"),
    "laboratory.name_en": Text("实验室英文名称", "Laboratory, in English"),
    "laboratory.address_en": Text("实验室英文地址", "Laboratory's address, in English"),
    "laboratory.phone": Text("实验室电话", "Laboratory's telephone"),
    "laboratory.email": Text("实验室电子邮件", "Laboratory's e-mail"),
    "specification.code": Text("依据文件的代号", "Document code"),
    "measurement_standard.name": Text("计量标准装置", "Measurement standard"),
    "measurement_standard.range": Text("计量标准装置的测量范围", "Measurement standard's range"),
    "measurement_standard.accuracy": Text("计量标准装置的准确度", "Measurement standard's class"),
    "specification.approval_no": Text("计量标准考核证书", "Approval of the measurement standard"),
    "specification.approval_valid_until": Text("考核证书有效期至", "Approval valid until"),
    "particulars.received_on": Text("接收日期", "Received on"),
    "record.date": naming.DATE,
    "valid_until": Text("有效期至", "Valid until"),
    "interval_months": Text("复校时间间隔（月）", "Recalibration interval, months"),
    "technician.name": Text("测量人", "Measured by"),
    "particulars.place": Text("地点", "Place"),
    "particulars.defect": Text("不合格的内容", "Defect"),
    "particulars.adjustment": Text("调修内容", "Adjustment or repair"),
    "particulars.found_on": Text("调修前的测量日期", "Measured before adjustment on"),
    "particulars.repaired_mm": Text("经修理的块", "Blocks repaired"),
    "particulars.remarks": Text("备注", "Remarks"),
}
ACCREDITATION = Text("认可编号", "Accreditation no.")
AUTHORISATION = Text("计量授权证书号", "Authorisation no.")
MARK = Text("认可标识", "Accreditation mark")
PRINTED = Text("有", "Printed")
DEVIATIONS = Text("对校准规范的偏离", "Deviations")
REASON = Text("偏离的说明", "Reason for the deviations")
AGREEMENT = Text("与委托方的约定", "Agreement with the customer")
OMITTED = Text("未校准的项目", "Items left out")
BEYOND_SCOPE = Text("认可范围以外的结果", "Results outside the accredited scope")
MPE = Text("委托方给出的最大允许误差", "Customer's MPE")
STANDARD = Text("标准器 {name} {serial}", "Standard {serial}")
USED = Text("使用", "Used")
# What is compared of a standard that both documents list, by its path in the standard's content.
OF_A_STANDARD = {
    "name": Text("名称", "Name"),
    "serial": Text("编号", "Serial no."),
    "range": Text("测量范围", "Range"),
    "certificate.uncertainty": Text("不确定度", "Uncertainty"),
    "certificate.class.zh": Text("等级", "Class"),
    "certificate.number": Text("证书编号", "Certificate no."),
    "certificate.valid_until": Text("有效期至", "Valid until"),
    "certificate.issuer": Text("溯源机构", "Traceable to"),
}
NONE = Text("无", "None")
PLACE_IN_A_LIST = re.compile(r"\.[0-9]+$")
# The list of items beyond the procedure's limits is for the staff. A calibration has no verdict.
BEYOND_LIMITS = re.compile(r"(.*\.)?outside=.*", re.DOTALL)


def _standard_name(standard: Content) -> Text:
    earlier = [Stage.AS_FOUND.label] if standard.get("used_on") else []
    return DOT.join([STANDARD.format(name=standard["name"], serial=standard["serial"]), *earlier])


def _of_standards(original: Content, printed: Content) -> Iterator[Difference]:
    before, after = (
        {(each["id"], "used_on" in each): each for each in content["standards"]}
        for content in (original, printed)
    )
    for key, standard in (before | after).items():
        name = _standard_name(standard)
        if key not in before or key not in after:
            yield Difference(name, *(USED if key in each else NONE for each in (before, after)))
            continue
        for path, label in OF_A_STANDARD.items():
            old, new = (paths.get(each[key], path) or "" for each in (before, after))
            if old != new:
                pair = (Text.same(value) if value else NONE for value in (old, new))
                yield Difference(DOT.join([name, label]), *pair)


def _facts(printed: Content, evaluation: Evaluation) -> Iterator[tuple[Text, Text | None]]:
    """Yields the name and value of all that a certificate prints, apart from standards, results and design."""
    for path, name in TEXTS.items():
        yield name, Text.same(str(paths.get(printed, path) or ""))
    measured = evaluation.record
    number = Text.same(printed["laboratory"]["accreditation"])
    yield AUTHORISATION if measured.verification else ACCREDITATION, number
    yield MARK, PRINTED if paths.get(printed, "design.mark") else None
    yield (
        naming.NAMES["verification"],
        measured.procedure.verifications.get(measured.verification or ""),
    )
    yield naming.BLOCKS, CLASSES.get(measured.blocks or "")
    for field in measured.plan.environment:
        if (value := measured.environment.get(field.key)) is not None:
            yield field.label, Text.same(field.unit.after(plain(value)))
    stated = Stated.of(printed, evaluation)
    yield DEVIATIONS, SEMICOLON.join(stated.deviations)
    yield REASON, Text.same(stated.reason)
    yield OMITTED, COMMA.join(stated.omitted)
    yield AGREEMENT, Text.same(stated.agreement)
    if measured.conformity:
        yield naming.NAMES["conformity.rule"], RULES[measured.conformity.rule]
        for series in measured.plan.series:
            if mpe := measured.conformity.mpe.get(series.key):
                limit = mpe_text(mpe, measured.procedure.mpe_unit(series), series.nominal_unit)
                yield DOT.join([MPE, series.name]), limit
    if not is_of_first_release(printed):
        scope = ScopeOfResults.of(evaluation)
        points = (Text.same(each.point.name) for each in scope.beyond)
        yield BEYOND_SCOPE, COMMA.join(dict.fromkeys([*points, *scope.unlisted]))


def _readings(record: Record) -> dict[str, Text]:
    """Returns each reading, or each list of readings as one text, by its stable key."""
    plan = record.evaluation.record.plan
    lists: dict[str, list[Text]] = {}
    # Write the record anew, in the procedure's order. PostgreSQL reorders the keys of the stored one.
    for key, text in naming.keyed(record.evaluation.document()).items():
        if naming.is_reading(key):
            field = naming.field_of(plan, key)
            value = (field.choices.get(text) if field else None) or Text.same(text)
            lists.setdefault(PLACE_IN_A_LIST.sub("", key), []).append(value)
    return {key: Text.same(", ").join(values) for key, values in lists.items()}


def _of_readings(original: Record, record: Record) -> Iterator[Difference]:
    """Yields every reading that differs, since a procedure's page may print any of them."""
    before, after = _readings(original), _readings(record)
    for key in before | after:
        if before.get(key) != after.get(key):
            holder = record if key in after else original
            name = naming.name_of(holder.evaluation.record, key)
            yield Difference(name, before.get(key, NONE), after.get(key, NONE))


def _of_particulars(original: Record, record: Record, printed: Content) -> Iterator[Difference]:
    assert original.content
    before, after = (
        {name: value for name, value in _facts(content, each.evaluation) if value and value.zh}
        for content, each in ((original.content, original), (printed, record))
    )
    for name in before | after:
        if before.get(name) != after.get(name):
            yield Difference(name, before.get(name, NONE), after.get(name, NONE))
    yield from _of_standards(original.content, printed)


def _repeats(reading: Difference, result: Difference) -> bool:
    """Returns whether the result has the reading's name and values, with at most a unit added."""
    pairs = (reading.issued, result.issued), (reading.recomputed, result.recomputed)
    return reading.name == result.name and all(
        typed.zh in (shown.zh, shown.zh.rpartition(" ")[0]) or (typed, shown) == (NONE, NOTHING)
        for typed, shown in pairs
    )


def _of_results(original: Record, record: Record) -> Iterator[Difference]:
    results = differences(original.evaluation, record.evaluation)
    for reading in _of_readings(original, record):
        if not any(_repeats(reading, result) for result in results.values()):
            yield reading
    for key, each in results.items():
        if not BEYOND_LIMITS.fullmatch(key):
            pair = (NONE if value == NOTHING else value for value in (each.issued, each.recomputed))
            yield Difference(each.name, *pair)


def _frozen(change: Difference, *, is_result: bool) -> Content:
    parts = {"name": change.name, "before": change.issued, "after": change.recomputed}
    return {part: asdict(text) for part, text in parts.items()} | {"is_result": is_result}


def replaced(record: Record, printed: Content) -> Content | None:
    """Returns None unless the record is a replacement. `printed` is the rest of its content."""
    if not (original := cited_original(record)):
        return None
    changes = [
        *(_frozen(each, is_result=False) for each in _of_particulars(original, record, printed)),
        *(_frozen(each, is_result=True) for each in _of_results(original, record)),
    ]
    return {"number": original.number, "reason": record.replacement_reason, "changes": changes}
