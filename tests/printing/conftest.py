import pytest
from django.utils.safestring import mark_safe

from printing import pdf


@pytest.fixture
def printed(settings, tmp_path):
    """Makes a PDF of a piece of HTML."""
    (tmp_path / "piece.html").write_text("{{ piece }}")
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [tmp_path]}]
    return lambda html: pdf.render("piece.html", {"piece": mark_safe(html)})
