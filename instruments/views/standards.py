import datetime
from decimal import Decimal

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from audit.history import entries_of, events
from core.files import uploads
from core.language import say
from core.pages import plots
from core.pages.forms import ReasonForm, bound, form_page
from core.pages.listing import Column, Filters, listing, options, own_page
from instruments import forms, points, services
from instruments.models import Check, Figures, Standard, StandardCertificate, Status
from instruments.models.standard import kind_choices
from instruments.tasks import WARNING_DAYS
from instruments.views.changes import register_page
from metrology import catalogue
from metrology.blocks import LONGEST_MM, order_5_um
from metrology.certified import in_order, size_of
from metrology.computed.drift import Observation
from metrology.numbers import trimmed
from metrology.stacks import USUAL_SETS
from metrology.typed.reader import Reader
from metrology.typed.record_options import read_own_figures

TONES = {
    Status.IN_SERVICE: "good",
    Status.SUSPENDED: "warn",
    Status.FAULTY: "bad",
    Status.RETIRED: "off",
}


def validity_tone(valid_until: datetime.date | None) -> str:
    days = (valid_until - timezone.localdate()).days if valid_until else -1
    return "bad" if days < 0 else "warn" if days <= WARNING_DAYS else ""


def _certified(standard: Standard, name: str) -> object:
    return getattr(standard.newest_certificate, name, None)


def _class(standard: Standard) -> str:
    newest = standard.newest_certificate
    return (say(newest.rating.class_text) or newest.uncertainty) if newest else ""


COLUMNS: list[Column[Standard]] = [
    Column(_("Standard"), lambda s: s.name, own_page),
    Column(_("Kind"), lambda s: say(s.kind_details.name), export_only=True),
    Column(_("Serial no."), lambda s: s.serial, css="digits"),
    Column(_("Range"), lambda s: s.range, css="digits"),
    Column(_("Class"), _class),
    Column(_("Issued by"), lambda s: _certified(s, "issuer")),
    Column(_("Certificate no."), lambda s: _certified(s, "number"), css="digits"),
    Column(
        _("Valid until"),
        lambda s: _certified(s, "valid_until") or _("No certificate"),
        tone=lambda s: validity_tone(getattr(s.newest_certificate, "valid_until", None)),
        css="digits",
    ),
    Column(_("Status"), lambda s: s.get_status_display(), tone=lambda s: TONES[Status(s.status)]),
]


class StandardFilters(Filters):
    kind = options(_("Kind"), kind_choices)
    status = options(_("Status"), lambda: Status.choices)


def standards(request: Request) -> HttpResponseBase:
    actions = (
        [(reverse("import-standards"), _("Import")), (reverse("standard-new"), _("New standard"))]
        if request.user.is_senior
        else []
    )
    rows = Standard.objects.prefetch_related("certificates")
    return listing(
        request, rows, COLUMNS, title=_("Standards"), filters=StandardFilters, actions=actions
    )


def _drift(standard: Standard, certificates: list[StandardCertificate]) -> list[plots.Drift]:
    by_nominal: dict[str, list[Observation]] = {}
    for certificate in reversed(certificates):
        for size, deviation, stated in certificate.listed_points:
            if deviation:
                usual = order_5_um(Decimal(size)) if certificate.order == "5" else 0
                observed = Observation(
                    certificate.calibrated_on, float(deviation), float(stated or usual)
                )
                by_nominal.setdefault(size, []).append(observed)

    own = read_own_figures(None, Figures.in_force(None, timezone.localdate()), Reader())

    def limit(size: Decimal) -> float | None:
        newest = certificates[0]
        if standard.is_block_set:
            return own.table.te(size) if newest.grade == "3" and size <= LONGEST_MM else None
        return float(newest.mpe) if newest.mpe else None

    kind = standard.kind_details
    quantity = say(points.CORRECTION) if kind.defined else _("Deviation")
    return [
        plots.Drift(
            f"{kind.range_unit.after(size)} · {quantity}",
            kind.mpe_unit.symbol,
            by_nominal[size],
            limit(size_of(size)),
        )
        for size in in_order(by_nominal)
        if len(by_nominal[size]) > 1
    ]


def standard(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(
        Standard.objects.prefetch_related("certificates", "checks__checked_by", "outages"), pk=key
    )
    certificates = list(found.certificates.all())
    # The history has the voided checks too.
    checks = Check._base_manager.filter(standard=found)
    context = {
        "title": found,
        "standard": found,
        "tone": TONES[Status(found.status)],
        "certificates": certificates,
        "changes": found.changes.filter(listed__gt=0),
        "columns": points.columns(found.kind_details, blocks=found.is_block_set),
        "drift": _drift(found, certificates),
        "events": events(entries_of(found, *certificates, *checks, *found.outages.all())),
    }
    return render(request, "instruments/standard.html", context)


def standard_edit(request: Request, key: int | None = None) -> HttpResponse:
    if key:
        found = get_object_or_404(Standard, pk=key)
    elif (kind := request.GET.get("type", "")) in catalogue.kinds():
        found = Standard(kind=kind, name=catalogue.kinds()[kind].name.zh)
    else:
        return render(
            request, "core/choose.html", {"title": _("New standard"), "choices": kind_choices()}
        )

    def act(form: forms.StandardForm) -> str:
        saved = services.standard_save(
            actor=request.user,
            standard=form.instance,
            recall=form.consent(),
            values=form.cleaned_data,
        )
        return reverse("standard" if key else "standard-certificate-new", args=[saved.pk])

    title, back = (
        (str(found), found.get_absolute_url()) if key else (_("New standard"), reverse("standards"))
    )
    form = bound(request, forms.StandardForm, instance=found)
    return register_page(request, form, act, title=title, back=back)


def _certificate_page(
    request: Request, certificate: StandardCertificate, initial: dict[str, object]
) -> HttpResponse:
    is_new = not certificate.pk
    # Read the stored certificate's limit now, since the form will overwrite its fields.
    limit = "" if is_new else certificate.limit_of_use

    def act(form: forms.CertificateForm) -> Standard:
        saved = services.standard_certificate_save(
            actor=request.user,
            certificate=certificate,
            values=form.values,
            reason=form.cleaned_data.get("reason", ""),
            recall=form.consent(),
        )
        if (new_limit := saved.limit_of_use) and new_limit != limit:
            advice = _(
                "If it is a corrected issue of that newer certificate, give both the same date of calibration. The one that was entered last then counts."
            )
            # A corrected issue with its original's date is rightly dated, and needs no advice.
            same_day = saved.standard.certificates.filter(calibrated_on=saved.calibrated_on)
            may_be_misdated = is_new and same_day.count() == 1
            messages.warning(request, f"{new_limit} {advice}" if may_be_misdated else new_limit)
        if saved.downgrades:
            messages.warning(
                request,
                _(
                    "This class is worse than the one before, so earlier results may be wrong. Use “Found faulty” to list them for a decision."
                ),
            )
        return certificate.standard

    sets = USUAL_SETS.items() if certificate.standard.is_block_set else ()
    return register_page(
        request,
        bound(request, forms.CertificateForm, instance=certificate, initial=initial),
        act,
        template="instruments/certificate_form.html",
        title=_("Certificate of %(standard)s") % {"standard": certificate.standard},
        limit_of_use=limit,
        usual_sets=[(name, "\n".join(map(trimmed, sizes))) for name, sizes in sets],
        back=certificate.standard.get_absolute_url(),
    )


def certificate_new(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Standard, pk=key)
    initial: dict[str, object] = {}
    if last := found.newest_certificate:
        # The blocks carry over. Their deviations are what the new certificate is for.
        sizes = points.write_table(row[:1] for row in last.listed_points)
        initial = {"issuer": last.issuer, "table": sizes}
    return _certificate_page(request, StandardCertificate(standard=found), initial)


def certificate_edit(request: Request, key: int) -> HttpResponse:
    return _certificate_page(request, get_object_or_404(StandardCertificate, pk=key), {})


def certificate_scan(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(StandardCertificate, pk=key)
    return uploads.serve(found.scan, found.number)


def take_out(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Standard, pk=key)
    return form_page(
        request,
        bound(request, forms.TakeOutForm, initial={"since": request.laboratory.today}),
        lambda form: (
            services.standard_take_out(
                actor=request.user, standard=found, **form.cleaned_data
            ).standard
        ),
        title=_("Take out of service"),
        lead=found,
        back=found.get_absolute_url(),
        done=_("Saved."),
    )


def restore(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Standard, pk=key)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: services.standard_restore(
            actor=request.user, standard=found, **form.cleaned_data
        ),
        title=_("Put back in service"),
        lead=found,
        back=found.get_absolute_url(),
        done=_("Saved."),
    )
