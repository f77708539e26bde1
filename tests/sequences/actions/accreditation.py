"""The end of a procedure's accredited scope."""

from instruments.services.accreditation import scope_end
from tests.sequences.actions.catalogue import action
from tests.sequences.world import MANAGERS


def _accredited(rows):
    return [row for row in rows.where("Figures") if "cmc" in row.values]


@action(1.5, _accredited)
def end_scope(step, figures):
    scope_end(
        actor=step.by(MANAGERS),
        basis="暂停认可",
        **step.note(procedures=[figures.procedure], since=step.clock.ago(step.one_of(-1, 0, 30))),
        recall=step.agrees_to_recall(),
    )
