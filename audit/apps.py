from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from audit import guards


class AuditConfig(AppConfig):
    name = "audit"

    def ready(self) -> None:
        # Not in a migration: SQLite rebuilds a table to alter it, and its triggers would be lost.
        pre_migrate.connect(guards.before_migrating, sender=self)
        post_migrate.connect(guards.after_migrating, sender=self)
