"""Formulas on paper."""

import pypdfium2
import pytest
from django.utils.safestring import mark_safe

from metrology.formulas.typeset import typeset
from printing import pdf
from printing.formulas import without_mathml
from tests.printing.test_readers import assert_readable
from tests.support import words_of

TALL = "ABS(AVERAGE(x) - x_ref) / SQRT(U^2 + U_ref^2) * (1 + a / (b / c))^(1/3) - [ρ_a^2, 1/2]"
LONG = " + ".join(f"k_{n} * (t_{n} - 20 ℃)" for n in range(12))


@pytest.fixture
def drawn(printed):
    def draw(*formulas):
        piece = "".join(f"<p>{typeset(formula, 'y')}</p>" for formula in formulas)
        return pdf.render("piece.html", {"piece": mark_safe(piece)}, style=("document", "formulas"))

    return draw


def boxes(document):
    """Returns each character's left, bottom, right and top."""
    text = pypdfium2.PdfDocument(document)[0].get_textpage()
    return [(text.get_text_range(n, 1), text.get_charbox(n)) for n in range(text.count_chars())]


def test_symbols_are_italic_and_units_upright(drawn):
    formula = "α_s * Δt - 11.5e-6 [/℃] * 2 m"
    html = without_mathml(typeset(formula))
    assert "<i>α</i><sub>s</sub>" in html and "Δ<i>t</i>" in html and "<i>m</i>" not in html
    assert words_of(drawn(formula)) == "y=αs·Δt−11.5×10−6℃−1×2m"


def test_a_fraction_stands_on_the_line_of_the_signs(drawn):
    at = dict(boxes(drawn("a - (b / c) / d")))
    assert at["b"][1] > at["c"][3] > at["c"][1] > at["−"][3] > at["−"][1] > at["d"][3]


@pytest.mark.parametrize("formula", [LONG, f"2 * ({LONG})", f"SQRT(({LONG}) / 2)"])
def test_a_long_formula_wraps_within_the_margins(drawn, formula):
    document = drawn(formula)
    assert words_of(document).count("20℃") == 12
    assert max(box[2] for _character, box in boxes(document)) < (210 - 17.5) * 72 / 25.4


def test_text_in_a_formula_stays_text(drawn):
    assert "“<b>&”" in words_of(drawn('IF(a = "<b>&", 1, 2)'))


def test_every_reader_draws_the_tall_signs_alike(drawn):
    assert_readable(drawn(TALL, LONG))
