"""Runs the example of docs/adding-a-procedure.md: one file, one template, and nothing else."""

import re
import sys

import pytest

from calibration.services import entry
from harness.installation import ROOT
from instruments import services
from instruments.models import Instrument
from metrology import evaluate, procedures
from tests.laboratory.test_documents import assert_rows
from tests.support import stored_pdf, text_of, words_of


@pytest.fixture
def sixth(tmp_path, settings, monkeypatch):
    guide = (ROOT / "docs" / "adding-a-procedure.md").read_text()
    blocks = dict(re.findall(r"```(python|html)\n(.*?)```", guide, re.DOTALL))
    template = tmp_path / "certificates" / "results" / "example-caliper.html"
    template.parent.mkdir(parents=True)
    template.write_text(blocks["html"])
    (tmp_path / "example_caliper.py").write_text(blocks["python"])
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]}]
    monkeypatch.setattr(procedures, "__path__", [*procedures.__path__, str(tmp_path)])
    procedures.every_version.cache_clear()
    yield
    procedures.every_version.cache_clear()
    del sys.modules["metrology.procedures.example_caliper"]


def test_a_sixth_procedure_goes_from_the_form_to_a_certificate(shop, people, visit, sixth):
    services.specification_save(
        actor=people["manager"], procedure="example-caliper", values={"code": "EXAMPLE-1"}
    )
    client = visit("technician")
    typed = {
        "customer": shop.cast.customers["customer"].pk,
        "name": "卡尺",
        "serial": "1",
        "upper_limit_mm": "150",
        "division_mm": "0.02",
    }
    client.post("/instruments/new/?type=example-caliper", typed)
    record = entry.record_create(
        actor=people["technician"], instrument=Instrument.objects.get(), procedure="example-caliper"
    )
    assert "Flatness of the measuring faces" in text_of(client.get(f"/records/{record.pk}/entry/"))

    form = {
        "version": 1,
        "action": "submit",
        "place": "here",
        "date": shop.cast.today,
        "blocks": "grade-3",
        "readings.appearance": "pass",
    }
    form |= {
        "environment.temperature_c": "20",
        "environment.humidity_pct": "50",
        "environment.soak_min": "60",
    }
    form |= {
        "readings.flatness_mm.jaws.middle.0": "0.002",
        "standards": [shop.cast.standards[name].pk for name in ("blocks", "straightedge")],
    }
    for index, (nominal, reading) in enumerate(
        (("50", "50.00"), ("100", "100.02"), ("150", "149.98"))
    ):
        form |= {
            f"points.{index}.series": "indication",
            f"points.{index}.nominal_mm": nominal,
            f"points.{index}.readings_mm.0": reading,
        }
    client.post(f"/records/{record.pk}/entry/", form)
    from tests.laboratory.test_standards import approve

    record = approve(shop, entry.current(record))
    assert [(p["error"], p["U"]) for p in evaluate(record.data)["points"]] == [
        ("0.00", "0.02"),
        ("0.02", "0.02"),
        ("-0.02", "0.02"),
    ]
    assert_rows(stored_pdf(record), record.result["points"])
    assert "EXAMPLE-1《示例卡尺校准规范》" in words_of(stored_pdf(record))
