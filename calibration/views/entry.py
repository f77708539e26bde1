"""The entry page. It answers its script in JSON, and also works as a plain form.

See “One save” and “Autosave” in docs/architecture.md.
"""

from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.html import format_html_join
from django.utils.translation import gettext as _

from accounts.requests import Request
from audit.changes import differences
from calibration.checked import fitness, history, readiness
from calibration.checked.readiness import Obstacle
from calibration.computed.computation import Computation
from calibration.forms import ParticularsForm
from calibration.models import OF_DEVIATIONS, PARTICULARS, Record
from calibration.services import entry as services
from calibration.services.saving import Stale
from calibration.services.transitions import current
from calibration.signed import content
from calibration.typed import dial, leftovers, naming
from calibration.typed.feedback import Feedback
from calibration.typed.omitted_cells import unused_cells
from calibration.typed.posted_sheet import PostedSheet
from calibration.typed.sheet import Sheet
from calibration.typed.values import Typed, stored_as_typed, ticked_for
from core.digests import digest
from core.files.decoding import MAX_BYTES, TOO_LARGE
from core.language import say
from core.pages.forms import by_field, is_scripted, keys_in
from instruments.models import Standard, Status
from instruments.models.standard import with_history
from metrology.checked.requirements import kinds_of_use
from metrology.declaration import MAX_POINTS
from metrology.stages import Stage
from metrology.typed.record_omitted import OMITTED

SAVED, UNSAVED, INVALID, CONFLICT, CLOSED = "saved", "unsaved", "invalid", "conflict", "closed"
STORING = ("save", "submit", "overwrite")


@dataclass
class Bench:
    """The entry page's state during one request: what was typed, and what became of it."""

    request: Request
    record: Record
    stage: Stage
    sheet: PostedSheet
    form: ParticularsForm
    standards: list[int]
    confirmed: list[str]
    version: int
    status: str = SAVED
    errors: list[Obstacle] = field(default_factory=list)
    submitting: bool = False
    focus: str = ""
    computed: Computation | None = None
    # The stored readings that a save would drop, by their stable keys.
    leftovers: dict[str, str] = field(default_factory=dict)

    @property
    def typed(self) -> Typed:
        bound = self.form.is_bound
        from_origin = self.form.cleaned_data["from_origin"] if bound else self.record.from_origin
        document = self.sheet.as_document(self.sheet.plan.origin_mm if from_origin else None)
        standards, only = ticked_for(self.record, self.stage, self.standards)
        particulars = {**(self.form.particulars if bound else {}), **only}
        return Typed(
            document,
            particulars,
            standards,
            self.confirmed,
            from_origin,
            self.request.POST.get("continued", ""),
            self.stage.other if self.stage.other in self.record.stages else None,
        )

    @property
    def drops_leftovers(self) -> bool:
        """Whether the box is ticked for exactly the leftovers that the record has now."""
        return self.request.POST.get("leftovers") == digest(self.leftovers)

    def compute(self) -> Computation:
        self.computed = self.computed or Computation.of(self.record, self.typed)
        return self.computed


def _properties_digest(record: Record) -> str:
    return digest(record.registered_properties)


def _open(request: Request, record: Record) -> Bench:
    as_found = request.GET.get("stage") == "before" and Stage.AS_FOUND in record.stages
    stage = Stage.AS_FOUND if as_found else Stage.AS_LEFT
    plan, stored = record.current_plan, stored_as_typed(record)
    sheet = PostedSheet(leftovers.fitted(stored.document, plan), plan, Stage.AS_LEFT)
    sheet.add_prescribed_points()
    origin = plan.origin_mm if record.from_origin else None
    document = dial.shifted(sheet.document, plan, stage, -origin if origin else None)
    sheet = PostedSheet(document, plan, stage)
    if request.method != "POST":
        return Bench(
            request,
            record,
            stage,
            sheet,
            ParticularsForm(record=record),
            [key for key in stored.standards if record.served(stage, key)],
            record.confirmed,
            record.version,
        )
    posted = request.POST
    sheet.take(posted)
    form = ParticularsForm(record=record, data=posted)
    errors = [Obstacle(name, str(text)) for name, texts in form.errors.items() for text in texts]
    if int(request.META.get("CONTENT_LENGTH") or 0) > MAX_BYTES:
        errors.append(Obstacle("", say(TOO_LARGE)))
    if posted.get("drawn_for", _properties_digest(record)) != _properties_digest(record):
        sheet.restore_absent(posted, document)
        message = _(
            "The instrument's details were corrected after this page was opened. Reload the page. "
            "What you typed since the last save is kept where the sheet still has its cell."
        )
        errors.append(Obstacle("", message))
    standards = keys_in(request, "standards")
    version = form.cleaned_data.get("version", 0)
    bench = Bench(
        request,
        record,
        stage,
        sheet,
        form,
        standards,
        posted.getlist("confirmed"),
        version,
        UNSAVED,
        errors,
    )
    bench.submitting = bool(posted.get("submitting"))
    # Leave these errors to `Feedback`, whose messages the script removes as they are corrected.
    form.errors.clear()
    return bench


def _guard_leftovers(bench: Bench) -> None:
    """Stops any save that would drop readings, until the technician has agreed to that."""
    bench.leftovers = leftovers.of_record(bench.record)
    if bench.leftovers and not bench.drops_leftovers:
        message = _("Nothing is saved until you drop them or correct the instrument.")
        bench.errors.append(Obstacle("leftovers", message))


def _leftovers(bench: Bench) -> str:
    changes = [history.describe(bench.record, key, was, "") for key, was in bench.leftovers.items()]
    context = {
        "changes": changes,
        "token": digest(bench.leftovers),
        "ticked": bench.drops_leftovers,
    }
    return render_to_string("calibration/_leftovers.html", context)


def _rearrange(bench: Bench, action: str, target: str) -> None:
    if action == "add":
        bench.focus = bench.sheet.add_point(target)
    elif action == "remove":
        bench.sheet.remove_point(target)
    elif action == "more":
        bench.focus = bench.sheet.add_cell(target)
    elif action == "suggest":
        bench.sheet.use_suggested_blocks(Computation.of(bench.record, bench.typed))


def _store(bench: Bench, action: str, target: str) -> bool:
    """Saves what was typed, and submits it if asked. Returns whether the record was submitted."""
    actor, given = bench.request.user, bench.form.cleaned_data
    bench.submitting = bench.submitting or action == "submit"
    if bench.errors:
        return False
    # Overwrite only the version that the conflict showed, so that a newer save conflicts again.
    version = int(target) if action == "overwrite" and target.isdecimal() else bench.version
    try:
        bench.computed = services.record_save(
            actor=actor,
            record=bench.record,
            version=version,
            typed=bench.typed,
            reason=given["reason"],
            page=given["page"],
            unanswered=given["unanswered"],
        )
    except Stale:
        bench.status = CONFLICT
        return False
    except ValidationError as refusal:
        bench.errors = [
            Obstacle("" if name == NON_FIELD_ERRORS else name, text)
            for name, texts in by_field(refusal).items()
            for text in texts
        ]
        return False
    bench.status, bench.version = SAVED, bench.computed.record.version
    bench.leftovers = {}
    if action != "submit":
        return False
    try:
        services.record_submit(actor=actor, record=bench.record, version=bench.version)
    except ValidationError:
        # `Feedback` finds the same obstacles, and lists them on the page.
        return False
    return True


def _conflict(bench: Bench) -> str:
    stored, mine = current(bench.record), bench.compute()
    theirs = naming.snapshot(stored, stored.standards.order_by("pk"))
    differing = differences(theirs, naming.snapshot(mine.record, mine.standards))
    plans = [stored.evaluation.record.plan]
    changes = [
        history.describe(mine.record, key, old, new, plans) for key, (old, new) in differing.items()
    ]
    context = {"record": stored, "changes": changes, "closed": bench.status == CLOSED}
    return render_to_string("calibration/_conflict.html", context)


def _feedback(bench: Bench) -> Feedback:
    computed = bench.compute()
    unreadable = [Obstacle.of(error) for error in computed.errors]
    # A refused save repeats these errors, but without their codes.
    others = [error for error in bench.errors if error not in unreadable]
    errors = list(dict.fromkeys(others + unreadable))
    if errors and bench.status in (SAVED, UNSAVED):
        bench.status = INVALID
    labels = {name: f.label for name, f in bench.form.fields.items() if f.label} | {
        "standards": _("Standards"),
        "leftovers": _("Readings that no longer apply"),
        OMITTED: _("Left out by agreement"),
    }
    obstacles = readiness.obstacles(computed, bench.request.laboratory)
    feedback = Feedback(
        computed,
        bench.stage,
        bench.sheet.document,
        errors=errors,
        obstacles=obstacles,
        submitting=bench.submitting,
        labels=labels,
    )
    cautions = fitness.cautions(computed.record, computed.evaluation, computed.standards)
    feedback.html["readiness"] += format_html_join(
        "", '<p class="note advice">{}</p>', zip(cautions)
    )
    known = {"evaluation": computed.evaluation}
    feedback.html["deviations"] = render_to_string("calibration/_known_deviations.html", known)
    if computed.evaluation.omitted:
        sheet = Sheet(feedback.results, bench.sheet.document, bench.stage)
        feedback.marks |= dict.fromkeys(unused_cells(sheet), "omitted")
    if bench.leftovers:
        feedback.html["leftovers"] = _leftovers(bench)
    if bench.status in (CONFLICT, CLOSED):
        feedback.html["conflict"] = _conflict(bench)
    return feedback


def _context(bench: Bench, feedback: Feedback) -> dict[str, Any]:
    plan = feedback.results.record.plan
    sheet = Sheet(feedback.results, bench.sheet.document, bench.stage)
    for cell in sheet.cells:
        cell.mark, cell.placeholder = (
            feedback.marks.get(cell.name, ""),
            feedback.placeholders.get(cell.name, ""),
        )
    offered = Q(kind__in=kinds_of_use(plan)) & ~Q(status=Status.RETIRED) | Q(pk__in=bench.standards)
    day = bench.compute().record.day_of(bench.stage) or bench.request.laboratory.today
    standards = [
        (s, s.certificate_on(day), s.pk in bench.standards)
        for s in with_history(Standard.objects.filter(offered))
    ]
    return {
        "title": f"{bench.record} {bench.record.instrument}",
        "bench": bench,
        "record": bench.record,
        "form": bench.form,
        "particulars": [f for f in bench.form if f.name in {*PARTICULARS} - {*OF_DEVIATIONS}],
        "of_deviations": [f for f in bench.form if f.name in OF_DEVIATIONS],
        "sheet": sheet,
        "drawn_for": _properties_digest(bench.record),
        "max_points": MAX_POINTS,
        "feedback": feedback,
        "standards": standards,
        "day": day,
    }


def entry(request: Request, key: int) -> HttpResponse:
    record = get_object_or_404(
        Record.objects.select_related("instrument", "customer", "line__order"), pk=key
    )
    mine = record.editable and record.technician_id == request.user.pk
    if request.method != "POST" and not mine:
        return redirect(record)
    bench, scripted = _open(request, record), is_scripted(request)
    _guard_leftovers(bench)
    action, _colon, target = request.POST.get("action", "").partition(":")
    if action == "reload":
        return redirect(request.get_full_path())
    if not mine:
        bench.status = CLOSED
    elif action not in STORING:
        _rearrange(bench, action, target)
    elif _store(bench, action, target):
        messages.success(request, _("%(record)s is submitted for review.") % {"record": record})
        return (
            JsonResponse({"redirect": record.get_absolute_url()}) if scripted else redirect(record)
        )
    elif bench.status == SAVED and action != "submit" and not scripted:
        return redirect(request.get_full_path())

    feedback, computed = _feedback(bench), bench.compute().record
    if request.method != "POST" and bench.status == SAVED and computed.data != record.data:
        # The registers have changed since the last save, so the page shows results not yet stored.
        bench.status = UNSAVED
    if not scripted:
        # Values that can't be saved are blank in `computed`, and would be listed as differences.
        compared = record if bench.status == INVALID else computed
        notices = {
            "instrument_changes": bench.status != SAVED and history.of_instrument(record),
            "against_original": record.replaces
            and history.against_original(compared, content.live(compared)),
        }
        return render(request, "calibration/entry.html", _context(bench, feedback) | notices)
    answer = feedback.as_json() | {
        "status": bench.status,
        "version": bench.version,
        "focus": bench.focus,
    }
    if action not in (*STORING, "preview"):
        answer["form"] = render_to_string(
            "calibration/_entry_form.html", _context(bench, feedback), request
        )
    return JsonResponse(answer)
