import re

from harness.installation import ROOT


def test_each_link_and_picture_of_the_docs_leads_to_a_file():
    targets = [
        page.parent / target
        for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
        for target in re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text())
    ]
    assert ROOT / "docs/images/review.png" in targets
    assert [target for target in targets if not target.exists()] == []
