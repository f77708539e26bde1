"""Builds the tests' laboratory once, and gives each test a copy of its rows."""

import pickle

from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, transaction

from accounts.models import Laboratory
from harness import seed


def restart_keys():
    """Makes keys start from 1, whichever tests ran before. Gaugebook's tables must be empty.

    The demo's made-up readings depend on keys, and PostgreSQL does not roll a sequence back.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT setval(oid, 1, false) FROM pg_class"
                " WHERE relkind = 'S' AND split_part(relname, '_', 1) = ANY(%s)",
                [settings.OWN_APPS],
            )


def _rows_by_model():
    with connection.cursor() as cursor:
        for model in apps.get_models(include_auto_created=True):
            if model._meta.app_label in settings.OWN_APPS:
                cursor.execute(f'SELECT * FROM "{model._meta.db_table}" ORDER BY 1')
                if rows := cursor.fetchall():
                    yield model, rows


class SavedWorkshop:
    """The rows and objects that `seed.workshop` makes. The database is left as it was."""

    def __init__(self, years):
        self._years = years
        with transaction.atomic():
            restart_keys()
            self._shop = pickle.dumps(seed.workshop(years=years))
            self._rows = dict(_rows_by_model())
            self._laboratory = Laboratory.get()
            transaction.set_rollback(True)

    def restore(self):
        shop = pickle.loads(self._shop)
        if shop.cast.today != self._laboratory.today:
            # The run has passed midnight, and the saved dates are a day out.
            return seed.workshop(years=self._years)
        with connection.cursor() as cursor:
            for model, rows in self._rows.items():
                placeholders = ", ".join([f"({', '.join(['%s'] * len(rows[0]))})"] * len(rows))
                cursor.execute(
                    f'INSERT INTO "{model._meta.db_table}" VALUES {placeholders}',
                    [value for row in rows for value in row],
                )
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self._rows)):
                cursor.execute(statement)
        return shop
