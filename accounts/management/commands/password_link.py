from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from accounts import services
from accounts.models import User
from core.commands import LaboratoryCommand
from core.search import fold


class Command(LaboratoryCommand):
    help = (
        "Print a link with which a person chooses a new password, for when no manager can sign in."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--remove-authenticator", action="store_true", help="for one that has been lost"
        )

    def handle(self, *args: Any, username: str, remove_authenticator: bool, **options: Any) -> None:
        if not (person := User.objects.filter(username=fold(username), is_active=True).first()):
            raise CommandError(f"nobody who may sign in has the user name {username}")
        if remove_authenticator:
            services.authenticator_remove(actor=None, person=person)
        self.stdout.write(services.password_link_make(actor=None, person=person))
