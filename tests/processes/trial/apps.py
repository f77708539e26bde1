import os
from pathlib import Path

from django.apps import AppConfig

from harness.servers import wait_until
from printing import pdf
from tests import blank_pdfs


def _render_past_the_gate(*arguments, **options):
    """Waits while the test's `RenderGate` is closed to this process."""
    if Path("gate").exists():
        (place := Path("gate", str(os.getpid()))).touch()
        wait_until(lambda: not place.exists(), "the gate to open", 600)
    return blank_pdfs.render(*arguments, **options)


class TrialConfig(AppConfig):
    name = "tests.processes.trial"

    def ready(self):
        pdf.render = _render_past_the_gate
