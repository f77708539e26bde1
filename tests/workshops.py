"""Builds the tests' laboratory once, and gives each test a copy of its rows."""

import pickle

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from accounts.models import Laboratory
from harness import seed


def _rows_by_table():
    with connection.cursor() as cursor:
        for model in apps.get_models(include_auto_created=True):
            if model._meta.app_label in settings.OWN_APPS:
                cursor.execute(f'SELECT * FROM "{model._meta.db_table}" ORDER BY 1')
                if rows := cursor.fetchall():
                    yield model._meta.db_table, rows


class SavedWorkshop:
    """The rows and objects that `seed.workshop` makes. The database is left as it was."""

    def __init__(self):
        with transaction.atomic():
            self._shop = pickle.dumps(seed.workshop())
            self._rows = dict(_rows_by_table())
            self._laboratory = Laboratory.get()
            transaction.set_rollback(True)

    def restore(self):
        shop = pickle.loads(self._shop)
        if shop.cast.today != self._laboratory.today:
            # The run has passed midnight, and the saved dates are a day out.
            return seed.workshop()
        with connection.cursor() as cursor:
            for table, rows in self._rows.items():
                one_row = f"({', '.join(['%s'] * len(rows[0]))})"
                cursor.execute(
                    f'INSERT INTO "{table}" VALUES {", ".join([one_row] * len(rows))}',
                    [value for row in rows for value in row],
                )
        return shop
