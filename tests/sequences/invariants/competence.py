"""What is wrong with a standing record's approval and signers, worked out from plain rows."""

import datetime


def unapproved(rows, record):
    if cited := record.content["measurement_standard"]:
        approvals = rows.where("Approval", measurement_standard_id=cited["id"])
        if not any(each.valid_from <= record.measured_on <= each.valid_until for each in approvals):
            yield ("no approval on its day",)


def unauthorised(rows, record):
    """The walks end nobody's authorisation to measure, so only the signers are looked at."""
    if not (granted := rows.where("Authorisation")):
        return
    since = min(each.in_force_at for each in granted)
    signatures = (
        ("check", "checker", record.checked_at),
        ("approve", "approver", record.updated_at),
    )
    for activity, role, at in signatures:
        signed = record.content[role]
        day = datetime.date.fromisoformat(signed["at"][:10])
        [person] = rows.where("User", name=signed["name"])
        own = rows.where("Authorisation", person_id=person.id, activity=activity)
        if at >= since and all(each.ended_on and each.ended_on <= day for each in own):
            yield "unauthorised", activity
