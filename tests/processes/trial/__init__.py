"""An app of jobs that last as long as a test wants, for an installation to load.

It also holds PDFs at a `RenderGate`, or makes them blank if BLANK_PDFS is set.
"""

SETTINGS = {"DJANGO_SETTINGS_MODULE": "tests.processes.trial.settings"}
BLANK_PDFS = SETTINGS | {"BLANK_PDFS": "1"}
