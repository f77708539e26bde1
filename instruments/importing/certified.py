"""Imports the values of one certificate: a block set's deviations, or a defined kind's corrections."""

from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import User
from audit.models import IMPORTED
from core.language import say
from instruments import points, services
from instruments.importing import cells
from instruments.importing.files import ImportRefused
from instruments.importing.table import ImportedTable
from instruments.importing.titles import Heading, stated_coverage
from instruments.models import StandardCertificate
from metrology.numbers import NO_UNIT, read_number, trimmed
from metrology.problems import Unreadable
from metrology.standards import Kind
from metrology.text import Text

BLOCK_HEADINGS = (
    Heading(
        "nominal",
        Text("标称长度 / mm", "Nominal / mm"),
        "标称值|标称尺寸|尺寸|nominal length|size",
        units=("mm",),
        required=True,
    ),
    Heading(
        "deviation",
        Text("偏差 / μm", "Deviation / μm"),
        "中心长度偏差|长度偏差|偏差值|centre deviation|center deviation",
        units=("μm",),
        required=True,
    ),
    Heading(
        "uncertainty", Text("不确定度 / μm", "Uncertainty / μm"), "扩展不确定度|u", units=("μm",)
    ),
)
# An error or a deviation may have the opposite sign, so neither is taken for a correction.
DEFINED_HEADINGS = (
    Heading(
        "nominal",
        points.NOMINAL,
        "标称质量|校准点|检定点|测量点|nominal value|nominal mass|point",
        required=True,
        measured=True,
    ),
    Heading(
        "correction",
        points.CORRECTION,
        "修正量|质量修正值|约定质量修正值|折算质量修正值|示值修正值",
        required=True,
        measured=True,
    ),
    Heading(
        "uncertainty",
        Text("不确定度 U", "Uncertainty U"),
        "不确定度|扩展不确定度|测量不确定度|u|expanded uncertainty",
        measured=True,
    ),
    Heading("k", Text("包含因子 k", "Coverage factor k"), "包含因子|coverage factor"),
)


def headings(kind: Kind) -> tuple[Heading, ...]:
    return DEFINED_HEADINGS if kind.defined else BLOCK_HEADINGS


def previewed(kind: Kind) -> list[str]:
    """Returns the headings of the preview."""
    if not kind.defined:
        return ["mm", "μm", "U / μm"]
    return [*(say(field.heading) for field in points.columns(kind, blocks=False)), "k"]


def _coverage(stated: set[Decimal], stored: Decimal | None) -> Decimal:
    """Returns the one coverage factor that the file and the certificate give."""
    every = sorted(stated | ({stored} if stored else set()))
    if not every:
        raise ImportRefused(
            _(
                "Give the coverage factor of U: on the certificate, in a column “k”, or as in “U (k=2)”."
            )
        )
    if len(every) > 1:
        message = _(
            "A certificate has one coverage factor, but it and this file give: %(factors)s."
        )
        raise ImportRefused(message % {"factors": ", ".join(map(trimmed, every))})
    return every[0]


def _read(table: ImportedTable, kind: Kind) -> tuple[points.Points, set[Decimal]]:
    """Returns the file's values, and each coverage factor that it states."""
    fields, read = points.columns(kind, blocks=not kind.defined), points.Points()
    keys = [heading.key for heading in headings(kind)[: len(fields)]]
    units = [table.stated_units.get(key, "") for key in keys]
    factors = {read_number(stated_coverage(table.titles["uncertainty"]), NO_UNIT)}
    for row in table:
        try:
            points.add_point(read, fields, [cells.text_of(row.raw(key)) for key in keys], units)
        except Unreadable as error:
            row.refuse(keys[getattr(error, "column", 0)], say(error.message))
        if kind.defined:
            factors.add(row.read("k", lambda cell: read_number(cells.text_of(cell), NO_UNIT)))
    table.finish(list(read))
    return read, {factor for factor in factors if factor is not None}


def import_values(
    actor: User, table: ImportedTable, certificate: StandardCertificate
) -> list[list[str]]:
    """The file becomes the whole list of this certificate's values. Returns the preview's rows."""
    kind, stored = (
        certificate.standard.kind_details,
        StandardCertificate.objects.get(pk=certificate.pk),
    )
    (read, factors), before = _read(table, kind), stored.points
    with_u = kind.defined and any(expanded for _correction, expanded in read.values())
    k = _coverage(factors, stored.k) if with_u else stored.k
    services.standard_certificate_save(
        actor=actor,
        certificate=certificate,
        values={"points": read, "k": k},
        reason=IMPORTED,
        recall=True,
    )

    def outcome(name: str) -> str:
        if name not in read:
            return "removed"
        return (
            "new"
            if name not in before
            else "unchanged"
            if before[name] == read[name]
            else "changed"
        )

    rows = read | {name: stated for name, stated in before.items() if name not in read}
    factor = [trimmed(k) if k else ""] if kind.defined else []
    return [[outcome(name), name, *stated, *factor] for name, stated in rows.items()]
