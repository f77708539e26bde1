"""Prints a record's results pages or raw record with no database, and reads how letters were set."""

import ctypes

import pypdfium2

from calibration.printed import documents
from calibration.typed.sheet import Sheet
from certificates.results_context import results_context
from metrology.computed.evaluation import Evaluation
from printing import pdf
from tests.support import case

RESULTS, RAW_RECORD = "certificates/_stages.html", "calibration/raw_record.html"
each_version = (1, 2)


def shipped(name, version=2, changes=None):
    evaluation = Evaluation.of(case(name, {"procedure_version": version} | (changes or {})))
    assert not evaluation.errors
    return evaluation


def context_of(evaluation, **content):
    record = evaluation.document()
    printed = {
        "record": record,
        "laboratory": {"is_demo": False},
        "approver": {},
        "design": {},
        "standards": [],
        "particulars": {"deviation_reason": ""},
        "instrument": dict.fromkeys(("model", "manufacturer", "serial", "asset_no"), "ZK-250"),
    } | content
    printed = {key: value for key, value in printed.items() if value is not None}
    context = documents.context_of(printed, evaluation) | results_context(evaluation)
    stages = evaluation.stages.items()
    return context | {"sheets": [(None, Sheet(each, record, stage)) for stage, each in stages]}


def results_pdf(evaluation, **content):
    return pdf.render(RESULTS, context_of(evaluation, **content))


def raw_pdf(evaluation, **content):
    return pdf.render(RAW_RECORD, context_of(evaluation, **content))


def as_printed(figures):
    return figures.replace("-", "−")


def _font(text, index):
    name = ctypes.create_string_buffer(200)
    pypdfium2.raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
    return name.value.decode()


def letters(document):
    """Yields each letter of the first page, with its font's name and its box."""
    text = pypdfium2.PdfDocument(document)[0].get_textpage()
    for index in range(text.count_chars()):
        yield text.get_text_range(index, 1), _font(text, index), text.get_charbox(index, loose=True)


def italics(document):
    return "".join(letter for letter, font, _box in letters(document) if "symbols" in font).strip()


def edges(document, words):
    """Returns the left edge of each letter of the words, where they first stand, and then their end."""
    every = [(letter, box) for letter, _font, box in letters(document) if letter.strip()]
    start = "".join(letter for letter, _box in every).index(words)
    boxes = [box for _letter, box in every[start : start + len(words)]]
    return [*(box[0] for box in boxes), boxes[-1][2]]
