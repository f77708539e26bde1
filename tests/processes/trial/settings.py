from harness.settings import *  # noqa: F403
from harness.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.processes.trial"]
EMAIL_TIMEOUT = None
