"""The database as plain rows, so that the invariants need none of the product's own methods."""

from collections import defaultdict
from functools import cache, cached_property

from django.apps import apps
from django.conf import settings
from django.db import connection

EDITABLE = ("draft", "returned")
IN_REVIEW = ("submitted", "checked")
OPEN = EDITABLE + IN_REVIEW
STANDING = ("issued", "signed")
# Audit entries are only counted, and an import's row is stored even when its file is refused.
NOT_READ = ("Entry", "Import")


@cache
def _models():
    every = apps.get_models(include_auto_created=True)
    return [
        model
        for model in every
        if model._meta.app_label in settings.OWN_APPS and model.__name__ not in NOT_READ
    ]


class Row:
    """One version of a row. It equals only itself, so what is derived from it can be cached."""

    def __init__(self, columns):
        vars(self).update(columns)

    def __repr__(self):
        return f"<row {self.id}>"


class Rows:
    """Every table at one moment. A row that has not changed is shared with the `earlier` moment."""

    def __init__(self, today, earlier=None):
        self.today, self.first = today, earlier.first if earlier else self
        # The keys of the records that were refused a step forward, and have not changed since.
        self.stuck = set(earlier.stuck if earlier else ())
        self._raw, self.tables, self.changed = {}, {}, {}
        with connection.cursor() as cursor:
            for model in _models():
                self._read(cursor, model, earlier)
            cursor.execute("SELECT COUNT(*) FROM audit_entry")
            [self.audit_entries] = cursor.fetchone()
        self.records, self.recalled = self.tables["Record"], self.tables["Recalled"]
        self.instruments, self.customers = self.tables["Instrument"], self.tables["Customer"]
        self.standards, self.outages = self.tables["Standard"], self.tables["Outage"]
        self.orders, self.lines = self.tables["Order"], self.tables["Line"]
        self.certificates = self.tables["Certificate"]
        self.stuck -= {*self.changed.get("Record", ())}
        self.stuck -= {self.recalled[key].record_id for key in self.changed.get("Recalled", ())}

    def _read(self, cursor, model, earlier):
        name, meta = model.__name__, model._meta
        cursor.execute(f'SELECT "{meta.pk.column}", * FROM "{meta.db_table}" ORDER BY 1')
        raw = self._raw[name] = {row[0]: row for row in cursor.fetchall()}
        old_raw, old = (earlier._raw[name], earlier.tables[name]) if earlier else ({}, {})
        if raw == old_raw:
            self.tables[name] = old
            return
        keys = self.changed[name] = [key for key in raw if raw[key] != old_raw.get(key)]
        fetched = model._default_manager.filter(pk__in=keys).values()
        fresh = {row[meta.pk.attname]: Row(row) for row in fetched}
        self.tables[name] = {key: fresh.get(key) or old[key] for key in raw}

    def any_changed(self, *tables):
        return any(name in self.changed for name in tables)

    def changed_records(self):
        return [self.records[key] for key in self.changed.get("Record", ())]

    def where(self, table, **wanted):
        rows = self.tables[table].values()
        return [row for row in rows if wanted.items() <= vars(row).items()]

    def in_state(self, *states):
        return [record for record in self.records.values() if record.state in states]

    @cached_property
    def ticks(self):
        """The keys of the standards that each record names, by the record's key."""
        ticked = defaultdict(list)
        for usage in self.tables["Usage"].values():
            ticked[usage.record_id].append(usage.standard_id)
        return ticked

    def certificate_on(self, standard_key, day):
        """Returns the standard's last certificate by that day, or None if it had none."""
        every = self.where("StandardCertificate", standard_id=standard_key)
        by_then = [each for each in every if each.calibrated_on <= day]
        return max(by_then, key=lambda each: (each.calibrated_on, each.id), default=None)

    def chain_key(self, record):
        """Returns the key of the record with which its chain of replacements began."""
        return self.chain_key(self.records[record.replaces_id]) if record.replaces_id else record.id
