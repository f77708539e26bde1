"""Enters measurement standards, approvals and authorisations. Days are counted back from today."""

from accounts.models import Laboratory
from calibration.checked.attention import attention
from calibration.checked.support import discrepancy
from calibration.models import Record
from calibration.states import STANDING
from harness import seed
from instruments import services
from instruments.models import Activity, Approval, MeasurementStandard

CALIPERS = ("brick-caliper-calibration", "brick-caliper-verification")
STATED = {"name": "卡尺检定装置", "range": "(0～500) mm", "accuracy": "5 等"}


def entered(shop, standard=None, *, procedures=CALIPERS, equipment=None, **values):
    standards = shop.cast.standards
    return services.measurement_standard_save(
        actor=shop.people["manager"],
        standard=standard or MeasurementStandard(),
        values=STATED | values,
        procedures=procedures,
        equipment=[standards[name] for name in equipment or standards],
        reason="as its approval says" if standard else "",
    )


def approve(shop, standard, number, first, last):
    days = {"valid_from": shop.ago(first), "valid_until": shop.ago(last)}
    return services.approval_save(
        actor=shop.people["manager"],
        approval=Approval(measurement_standard=standard),
        values={"number": number, "issuer": "市场监督管理局", **days},
    )


def correct(shop, approval, values, **how):
    return services.approval_save(
        actor=shop.people["manager"], approval=approval, values=values, reason="mistyped", **how
    )


def grant(shop, names, activities, first=100, last=None, procedures=CALIPERS, enforce=True):
    return services.authorisations_grant(
        actor=shop.people["manager"],
        people=[shop.people[name] for name in names.split()],
        procedures=procedures,
        activities=[Activity(each) for each in activities.split()],
        valid_from=shop.ago(first),
        valid_until=None if last is None else shop.ago(last),
        basis="training record 7",
        enforce=enforce,
    )


def end(shop, name, activity, days_ago, **how):
    person = shop.people[name]
    services.authorisations_end(
        actor=shop.people["manager"],
        person=person,
        authorisations=person.authorisations.filter(activity=activity),
        ended_on=shop.ago(days_ago),
        reason="failed the assessment",
        **how,
    )


def notes_of(record):
    return " ".join(attention(record, Laboratory.get()))


def unsupported_numbers():
    standing = Record.objects.filter(state__in=STANDING, recalls=None)
    assert standing
    return [record.number for record in standing if discrepancy(record)]


def laboratory():
    """For `Installation.call`: a laboratory with a measurement standard and its equipment."""
    shop = seed.workshop()
    approve(shop, entered(shop), "A-1", 400, -900)
    grant(shop, "technician", "measure")
