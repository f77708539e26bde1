"""The laboratory's name, marks and design, as one record's documents print them."""

from django.utils.translation import gettext as _

from accounts.models import Laboratory
from calibration.checked.accreditation import Claim, claim
from calibration.models import Record
from calibration.signed.copies import Content, copied
from design.models import Design, PrintedOn, RecordForm

NO_CLAIM = Claim(mark=False, number=False)
FORMS_OF_A_RECORD = (RecordForm.RAW_RECORD, RecordForm.UNCERTAINTY_REPORT)


def letterhead_for(kind: str, laboratory: Laboratory, claimed: Claim) -> Content:
    """Returns the letterhead of a "calibration", a "verification" or a "notice"."""
    design = Design.of(laboratory)
    if kind == "calibration":
        stamp = laboratory.stamp
        number = laboratory.accreditation if claimed.number else ""
        mark = design.mark if claimed.mark else ""
    else:
        stamp, number, mark = design.verification_stamp, design.authorisation, ""
    names = ("name", "name_en", "address", "address_en", "phone", "email", "is_demo")
    return {
        "laboratory": copied(laboratory, *names) | {"accreditation": number, "stamp": stamp},
        "design": {
            **copied(design, "english", "logo", "edge_stamp", "postcode", "fax", "website"),
            "cover": str(design.cover),
            "mark": mark,
            "statements": [
                {"zh": statement["zh"], "en": statement["en"]}
                for statement in design.ordered_statements
                if statement["on"] in PrintedOn.of(kind)
            ],
            **design.form_of(kind),
            "forms": {form.value: design.form_of(form) for form in FORMS_OF_A_RECORD},
        },
    }


def letterhead(record: Record, laboratory: Laboratory) -> Content:
    if not record.verification:
        return letterhead_for("calibration", laboratory, claim(record, laboratory))
    kind = "notice" if record.verdict == "fail" else "verification"
    return letterhead_for(kind, laboratory, NO_CLAIM)


def verification_lacks(laboratory: Laboratory) -> list[str]:
    """Returns a warning for the stamp and the number that calibrations have and verifications lack."""
    design, found = Design.of(laboratory), []
    if laboratory.stamp and not design.verification_stamp:
        found.append(
            _(
                "Verification certificates and notices print no stamp, since only a calibration stamp is set."
            )
        )
    if laboratory.accreditation and not design.authorisation:
        found.append(
            _(
                "Verification certificates and notices print no authorisation no., since only an accreditation no. is set."
            )
        )
    return found
