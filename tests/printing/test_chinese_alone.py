"""A design in Chinese alone leaves no English word in any of a record's documents."""

import re

import pytest

from calibration.printed import documents
from calibration.services.corrections import record_withdraw, replacement_start
from certificates.documents import preview_pdf
from design.services import design_save
from tests import voltmeter
from tests.printing.designed import KINDS
from tests.support import issued, measured, pages_of, retyped, stored_pdf

WORD = re.compile(r"[A-Za-z]{3,}|\b(?:of|no|by|on|to)\b")
SYMBOLS = {"min", "eff", "SHA", "MPE", "MPEV", "CMC"}
# The functions that the models name.
FUNCTIONS = {"max", "IFBLANK", "MAXABS"}
# What the test's laboratory has typed: its codes, and its people's names.
TYPED = {"DEMO", "LAB", "JJF", "Supervisor", "Technician", "technician"}


@pytest.fixture(autouse=True)
def chinese_alone(people):
    statement = {"zh": "异议请在十五日内提出。", "en": "Object within 15 days.", "on": "both"}
    values = {"english": False, "statements": {"1": statement}, "calibration_form_no": "表-1"}
    design_save(actor=people["manager"], values=values)


def english_in(document):
    text = re.sub(r"http\S+|\S+@\S+|[0-9a-f]{20,}", "", " ".join(pages_of(document)))
    return set(WORD.findall(text)) - SYMBOLS - TYPED


def assert_chinese(record):
    assert english_in(stored_pdf(record)) == set()
    assert english_in(documents.raw_record(record)) == set()
    assert english_in(documents.uncertainty_report(record)) - FUNCTIONS == set()


@pytest.mark.parametrize(
    ("model", "verification", "wear"),
    [*KINDS.values(), *((model, "", 0.5) for model in ("MC-50", "NK-35", "HD-13"))],
)
def test_each_built_in_procedure(shop, model, verification, wear):
    assert_chinese(issued(shop, model, verification, wear=wear))


def test_a_laboratory_s_own_procedure(shop):
    assert_chinese(voltmeter.work_to_version_1(shop)[1])


def test_a_replacement_and_the_watermarks(shop, people):
    original = issued(shop)
    started = replacement_start(
        actor=people["supervisor"], record=original, technician=people["technician"], reason="更正"
    )
    replacement = shop.issue(retyped(shop, started, {"environment.humidity_pct": "41"}, "抄错"))
    assert_chinese(replacement)
    withdrawn = record_withdraw(signer=shop.approver, record=replacement, reason="撤回")
    specimen = preview_pdf(original.content | {"specimen": True}, "calibration")
    drafts = (documents.raw_record(each) for each in (withdrawn, measured(shop)))
    assert [english_in(document) for document in (specimen, *drafts)] == [set()] * 3
