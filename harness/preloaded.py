"""What the fork server imports, once for all its forks. None of it may read Django's settings."""

import gc
import warnings
from importlib import import_module

from django.conf import settings

MODULES = """
    PIL.Image celery.app.base celery.apps.beat celery.apps.worker celery.bin.celery
    celery.concurrency.prefork celery.worker.consumer cryptography.x509
    django.contrib.auth.hashers django.contrib.auth.password_validation django.core.mail
    django.core.management.commands.migrate django.core.wsgi django.db.backends.postgresql.base
    django.db.backends.sqlite3.base django.shortcuts django.templatetags.i18n django.test
    django.views.generic django_stubs_ext environ fontTools.cffLib fontTools.fontBuilder
    fontTools.ttLib.tables.otTables harness.servers kombu.transport.redis lxml.etree metrology
    numpy openpyxl pikepdf pydantic.fields pydantic.main pyhanko.sign.signers pyhanko.sign.validation
    pytest segno uharfbuzz waitress weasyprint
"""

with warnings.catch_warnings(action="ignore"):
    for _name in MODULES.split():
        import_module(_name)
assert not settings.configured
# These objects live as long as any fork, so looking for garbage among them is wasted time.
gc.freeze()
gc.set_threshold(50_000)
