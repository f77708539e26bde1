"""Whether today's registers still support a standing record, and what differs if they do not."""

import re
from dataclasses import replace

from django.utils import translation

from calibration.checked import accreditation, authorised, fitness
from calibration.checked.discrepancy import UNFIT, Discrepancy
from calibration.checked.reported import differences
from calibration.computed.computation import Computation, compute
from calibration.computed.registers import Registers
from calibration.models import Record
from calibration.typed import naming
from calibration.typed.values import stored_as_typed, typed_part
from metrology.problems import Code
from metrology.text import Text

NAMED = Text("{name}：{message}", "{name}: {message}")
NO_FIT = Text(
    "读数或测量点与器具现在的登记信息不符。",
    "The readings or points do not fit the instrument as it is now registered.",
)


def against_original(replacement: Record) -> Discrepancy:
    """Returns the results in which a replacement differs from its original."""
    assert replacement.replaces
    differing = differences(replacement.replaces.evaluation, replacement.evaluation)
    # The list of what was typed or supplied otherwise shows these already.
    inputs = re.compile(r"instrument\.|.*block_mm=")
    return Discrepancy({}, {key: each for key, each in differing.items() if not inputs.match(key)})


def _objections(computed: Computation, record: Record) -> dict[str, Text]:
    evaluation = computed.evaluation

    def unfit(language: str) -> dict[str, str]:
        with translation.override(language):
            return dict(
                [
                    # As issued too, since corrected properties may leave out what was measured.
                    *fitness.of_standards(record, record.evaluation, computed.standards),
                    *fitness.of_standards(record, evaluation, computed.standards),
                    *fitness.of_standing(record, computed.standards),
                ]
            )

    english = unfit("en")
    chinese = unfit("zh-hans") if english else {}
    objections = {UNFIT + key: Text(chinese[key], english[key]) for key in english}
    objections |= {f"{problem.field}:misfit": NO_FIT for problem in record.misfits}
    keys = naming.StableKeys(record.data)
    # A rule that is newer than the record is no change in the registers.
    as_issued = {problem.field for problem in record.evaluation.missing_to_submit}
    for problem in (*evaluation.errors, *evaluation.missing_to_submit):
        if problem.field not in as_issued:
            name = naming.name_of(record.evaluation.record, keys.of(problem.field))
            text = NAMED.format(name=name, message=problem.message)
            # Other properties make a flood of errors, whose cause the differences show better.
            objections[f"{problem.field}:{problem.code.name}"] = (
                NO_FIT if record.instrument_corrected else text
            )
    return objections | authorised.of_standing(record) | accreditation.unsupported(record)


def discrepancy(record: Record) -> Discrepancy:
    """Checks a standing record as at its approval, and recomputes it from today's registers.

    The customer's MPE stays as it was, since that was the customer's request at the time.
    """
    registers = Registers.of(record, record.used_standards())
    mpe = record.data.get("conformity", {}).get(record.declaration.mpe_key, {})
    registers, typed = replace(registers, mpe=mpe), stored_as_typed(record)
    computed = compute(record, typed, registers)
    if outdated := [p.field for p in computed.objections if p.code is Code.NOT_AS_CERTIFIED]:
        # These lengths were typed from a certificate that now gives others.
        typed = replace(typed, document=typed_part(typed.document, outdated))
        computed = compute(record, typed, registers)
    recomputed = accreditation.without_widening(record.evaluation, computed.evaluation)
    return Discrepancy(_objections(computed, record), differences(record.evaluation, recomputed))
