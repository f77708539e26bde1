"""Runs the example of docs/adding-a-procedure.md: one file, one template, and nothing else.

`tests/released_guide/` is that example as version 1.0 published it. Never edit it.
"""

import re
import sys

import pytest
from django.apps import apps
from django.template.utils import get_app_template_dirs

from calibration.services import entry
from harness.installation import ROOT
from instruments import services
from instruments.models import Instrument
from metrology import evaluate, procedures
from tests.laboratory.test_documents import assert_rows
from tests.support import stored_pdf, text_of, words_of

RELEASED = ROOT / "tests" / "released_guide"


def write_todays_example(folder):
    guide = (ROOT / "docs" / "adding-a-procedure.md").read_text()
    blocks = dict(re.findall(r"```(python|html)\n(.*?)```", guide, re.DOTALL))
    template = folder / "certificates" / "results" / "example-caliper.html"
    template.parent.mkdir(parents=True)
    template.write_text(blocks["html"])
    (folder / "example_caliper.py").write_text(blocks["python"])


@pytest.fixture(params=["today's guide", "released guide"])
def sixth(request, tmp_path, settings, monkeypatch):
    engine = settings.TEMPLATES[0]
    if request.param == "released guide":
        # That guide puts the template into `certificates/templates/`, the app's own folder.
        folder, template_folders = RELEASED, engine["DIRS"]
        app = apps.get_app_config("certificates")
        monkeypatch.setattr(app, "path", str(RELEASED / "certificates"))
    else:
        folder, template_folders = tmp_path, [*engine["DIRS"], tmp_path]
        write_todays_example(tmp_path)
    get_app_template_dirs.cache_clear()
    # Assigning the setting also makes Django forget the templates that it has loaded.
    settings.TEMPLATES = [engine | {"DIRS": template_folders}]
    monkeypatch.setattr(procedures, "__path__", [*procedures.__path__, str(folder)])
    procedures.every_version.cache_clear()
    yield
    get_app_template_dirs.cache_clear()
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
