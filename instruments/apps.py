from django.apps import AppConfig
from django.core.signals import request_started
from django.db.models.signals import post_migrate

from metrology import catalogue


class InstrumentsConfig(AppConfig):
    name = "instruments"

    def ready(self) -> None:
        from instruments.published import STORED

        catalogue.use(STORED)
        request_started.connect(catalogue.refresh)
        post_migrate.connect(STORED.forget, sender=self)
