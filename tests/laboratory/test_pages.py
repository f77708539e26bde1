"""What the pages draw and offer."""

from itertools import pairwise

import pytest

from core.pages import plots
from tests.support import issued, measured, text_of


def plot_of(*sizes):
    return plots.error_plot("", [plots.Mark(size, 1, 0.5, (-10, 10)) for size in sizes])


def test_the_small_blocks_of_a_set_are_plotted_apart(shop, visit):
    page = visit("supervisor").get(measured(shop, "HD-13").get_absolute_url())
    (plot,) = page.context["plots"]
    places = [float(plot.x(size)) for size in sorted(plot.xs)]
    assert len(places) == 13
    assert min(b - a for a, b in pairwise(places)) > 8  # a dot's width
    labels = [label for _place, label in plot.x_ticks]
    assert labels == ["0.5", "1", "2", "5", "10", "20", "50", "100", "200"]


def test_equal_ratios_are_equally_far_apart_on_a_logarithmic_axis():
    plot = plot_of(1, 10, 100, 1000)
    assert [plot.x(size) for size in plot.xs] == ["76.4", "178.1", "279.9", "381.6"]


@pytest.mark.parametrize(
    "sizes",
    [(5,), (5, 5), (1, 200), (100, 101, 490), (0, 0.5, 1, 200), (-1, 1, 2, 200), range(1, 51)],
)
def test_the_axis_stays_linear_where_logarithms_would_not_help(sizes):
    assert not plot_of(*sizes).logarithmic_x


@pytest.mark.parametrize(("model", "limited"), [("ZK-500", True), ("NK-35", False)])
def test_the_legend_speaks_of_limits_only_where_they_are_drawn(shop, visit, model, limited):
    page = visit("supervisor").get(measured(shop, model).get_absolute_url())
    assert ("Dashed: the limits." in text_of(page)) == limited


@pytest.mark.parametrize(("wear", "failed"), [(0.4, False), (1.9, True)])
def test_the_public_check_of_a_notice_says_that_the_instrument_failed(shop, visit, wear, failed):
    certificate = issued(shop, "ZK-500", "subsequent", wear=wear).certificate
    page = text_of(visit(None).get(f"/verify/{certificate.token}/"))
    assert ("Valid" in page) != failed
    assert ("Verdict Fail" in page) == failed


@pytest.mark.parametrize("url", ["/account/signature/", "/design/"])
def test_a_picture_that_is_not_there_is_not_offered_for_removal(visit, url):
    page = text_of(visit("manager").get(url))
    assert "PNG or JPEG" in page
    assert "Remove the picture" not in page
