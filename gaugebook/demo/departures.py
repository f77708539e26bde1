"""The demo's partial calibration, and its certificate with a stated deviation."""

from gaugebook.demo.readings import readings
from gaugebook.demo.workshop import Workshop
from metrology.typed.record_omitted import OMITTED

LEFT_OUT = ("mark_widths_mm", "roughness_um")


def tell(shop: Workshop) -> None:
    record = shop.start(shop.instrument("ZK-500"))
    values = readings(record, 0.4)
    for key in LEFT_OUT:
        del values["readings"][key]
    values[OMITTED] = [f"readings.{key}" for key in LEFT_OUT]
    agreement = "演示：委托单注明只校准示值误差、零值误差和平面度"
    shop.issue(shop.enter(record, values, days_ago=4, omission_agreement=agreement))

    record = shop.start(shop.instrument("ZK-500"))
    values = readings(record, 0.4)
    values["readings"]["appearance"] = "fail"
    reason = "演示：尺身有锈斑，不在测量面和标记上，不影响读数；委托方要求继续校准"
    shop.issue(shop.enter(record, values, days_ago=3, deviation_reason=reason))
