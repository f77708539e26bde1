"""The demo's measurement standards with their approvals, and its people's authorisations."""

import datetime
from collections.abc import Sequence

from accounts.models import measurers
from core.dates import add_months
from gaugebook.demo.workshop import Workshop
from instruments import services
from instruments.models import Activity, Approval, MeasurementStandard
from metrology import catalogue

ISSUER = "演示市市场监督管理局"
# The procedures and equipment of each measurement standard, then its names, range and class.
SHIPPED = (
    (
        "brick-caliper-calibration brick-caliper-verification",
        "blocks long-blocks plate microscope specimens straightedge feeler",
        ("砖用卡尺检定装置（演示）", "Standard for brick calipers (demo)", "(0～500) mm", "5 等"),
    ),
    (
        "flush-gauge dial-snap-gauge",
        "blocks accessories plate microscope specimens straightedge micrometer force",
        ("指示量具校准装置（演示）", "Standard for gauges (demo)", "(0～200) mm", "5 等"),
    ),
    (
        "thickness-block",
        "blocks long-blocks comparator machine",
        (
            "标准厚度块校准装置（演示）",
            "Standard for thickness blocks (demo)",
            "(0.5～200) mm",
            "5 等",
        ),
    ),
)
PRESSURE = (
    "精密压力表标准装置（演示）",
    "Standard for pressure gauges (demo)",
    "(0～2.5) MPa",
    "0.05 级",
)


def add_measurement_standard(
    shop: Workshop, procedures: Sequence[str], equipment: Sequence[str], stated: Sequence[str]
) -> MeasurementStandard:
    """Enters it with two approvals of four years each. The second has 30 months to run."""
    manager = shop.people["manager"]
    standard = services.measurement_standard_save(
        actor=manager,
        standard=MeasurementStandard(),
        values=dict(zip(("name", "name_en", "range", "accuracy"), stated, strict=True)),
        procedures=procedures,
        equipment=[shop.cast.standards[name] for name in equipment],
    )
    for months in (-66, -18):
        first, renewed = (add_months(shop.cast.today, months + later) for later in (0, 48))
        values = {
            "number": f"[{first.year}]演示量标证字第 {standard.pk:03} 号",
            "issuer": ISSUER,
            "valid_from": first,
            "valid_until": renewed - datetime.timedelta(days=1),
        }
        approval = Approval(measurement_standard=standard)
        services.approval_save(actor=manager, approval=approval, values=values)
    return standard


def authorise(shop: Workshop, procedures: Sequence[str], *, days_ago: int) -> None:
    """Authorises everyone for all that their role allows."""
    services.authorisations_grant(
        actor=shop.people["manager"],
        people=measurers(),
        procedures=procedures,
        activities=list(Activity),
        valid_from=shop.ago(days_ago),
        basis="培训与考核记录 DEMO-PX-01（演示）",
        enforce=True,
    )


def tell(shop: Workshop) -> None:
    """Comes before any record, so that each cites the approval of its day."""
    for procedures, equipment, stated in SHIPPED:
        add_measurement_standard(shop, procedures.split(), equipment.split(), stated)
    authorise(shop, list(catalogue.newest()), days_ago=2000)
