"""With GAUGEBOOK_TEST_STACK=postgresql the tests run on a cluster that they start themselves."""

import atexit
import os
import shutil
import tempfile

from harness.installation import OWN_SETTINGS
from harness.servers import PostgreSQL

FULL_STACK = os.environ.get("GAUGEBOOK_TEST_STACK") == "postgresql"
for _name in [
    name
    for name in os.environ
    if name.startswith(OWN_SETTINGS[:-1]) and name != "GAUGEBOOK_TEST_STACK"
]:
    del os.environ[_name]
os.environ["GAUGEBOOK_DATA"] = tempfile.mkdtemp(prefix="gaugebook-tests-")
atexit.register(shutil.rmtree, os.environ["GAUGEBOOK_DATA"], ignore_errors=True)
CLUSTER = PostgreSQL(durable=False) if FULL_STACK else None
if CLUSTER:
    atexit.register(CLUSTER.close)
    os.environ["DATABASE_URL"] = CLUSTER.url()

from harness.settings import *  # noqa: E402, F403

LANGUAGE_CODE = "en"
# Otherwise each test client would list every static file before its first request.
WHITENOISE_AUTOREFRESH = True
