"""The demo's accredited scope, and a certificate that reaches beyond it."""

from gaugebook.demo.workshop import Workshop
from instruments.services import figures_set

SCOPES = {
    "brick-caliper-calibration": [
        {"series": "main", "from_mm": "0", "to_mm": "500", "cmc_um": "150"},
        {"series": "bend", "from_mm": "0", "to_mm": "30", "cmc_um": "30"},
    ],
    "dial-snap-gauge": [{"from_mm": "0", "to_mm": "200", "cmc_um": "3"}],
    # The demo's sets have a block of 200 mm, which is outside this.
    "thickness-block": [{"from_mm": "0.5", "to_mm": "150", "cmc_um": "Q[1 μm, 1e-5 * L]"}],
}
BANDS = [{"up_to": "10", "mpe": "0.01"}, {"up_to": "75", "mpe": "0.02"}, {"mpe": "0.05"}]


def enter_scope(shop: Workshop) -> None:
    """It must come before the first record, since records carry the scope of their day."""
    for procedure, rows in SCOPES.items():
        figures_set(
            actor=shop.people["manager"],
            procedure=procedure,
            effective_on=shop.ago(2200),
            typed={"cmc": rows},
            basis="认可证书附件（演示，并非真实的认可）",
        )


def tell(shop: Workshop) -> None:
    """Issues a certificate with a point outside the scope, and a customer's MPE in bands."""
    blocks = shop.instrument("HD-13", mpe_mm={"block": BANDS})
    shop.issue(shop.measure(shop.start(blocks), days_ago=2, rule="simple"))
