"""An app of jobs that last as long as a test wants, for an installation to load.

It also makes PDFs blank, and holds them at a `RenderGate`.
"""

SETTINGS = {"DJANGO_SETTINGS_MODULE": "tests.processes.trial.settings"}
