import re

from harness.installation import ROOT
from metrology.checked.worked_examples import faults_in_examples
from metrology.definitions import compile_definition


def test_each_link_and_picture_of_the_docs_leads_to_a_file():
    targets = [
        page.parent / target
        for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
        for target in re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text())
    ]
    assert ROOT / "docs/images/review.png" in targets
    assert [target for target in targets if not target.exists()] == []


def test_the_guides_definition_gives_its_examples_figures():
    [text] = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/definitions.md").read_text(), re.DOTALL)
    procedure = compile_definition(text)
    assert procedure.examples and list(faults_in_examples(procedure)) == []
