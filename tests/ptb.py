"""PTB's own checks of a Digital Calibration Certificate, as its dcclib package ships them."""

from functools import cache

from dcclib.validation import SchematronValidator, XsdValidator


@cache
def _schematron():
    return SchematronValidator.for_dcc()


def dcc_faults(xml):
    """What the schema refuses, and the Schematron's errors. Its `is_valid` misses those that it reports."""
    text = xml.decode()
    schema, rules = (
        XsdValidator.from_auto_detection().validate_str(text),
        _schematron().validate_str(text),
    )
    said = [*rules.failed_assertions, *(r for r in rules.successful_reports if r.role == "error")]
    return [*map(str, schema.errors), *(f"{report.location}: {report.text}" for report in said)]
