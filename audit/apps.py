from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from audit import guards


class AuditConfig(AppConfig):
    name = "audit"

    def ready(self) -> None:
        # Install the triggers after every migration run. A migration can't own them, because SQLite
        # drops a table's triggers when it rebuilds the table to alter it.
        pre_migrate.connect(guards.before_migrating, sender=self)
        post_migrate.connect(guards.after_migrating, sender=self)
