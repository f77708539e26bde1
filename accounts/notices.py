"""Creates notices, and queues their mail. Without a mail server, people read notices on their page."""

from django.conf import settings
from django.db.models import Q

from accounts import tasks
from accounts.models import Laboratory, Notice, User
from accounts.throttle import Throttle
from audit import trail
from core.search import fold
from metrology.text import Text

RESET_MAILS = Throttle("reset-mail", max_attempts=3, minutes=60)
FORGOT = Text(
    "{name} 忘记了密码，请负责人为其生成新的链接。",
    "{name} has forgotten their password. A manager can make a new link.",
)


@trail.writing()
def notify(*, key: str, customer_key: int | None, text: Text, path: str) -> None:
    values = {"customer_id": customer_key, "text_zh": text.zh, "text_en": text.en, "path": path}
    notice, new = Notice.objects.get_or_create(key=key, defaults=values)
    if new and settings.SENDS_MAIL:
        tasks.mail_notice.enqueue(notice.pk)


@trail.writing()
def mail_password_link(person: User) -> bool:
    if mailed := bool(settings.SENDS_MAIL and person.email):
        tasks.mail_password_link.enqueue(person.pk)
    return mailed


def password_forgotten(*, name: str) -> None:
    for person in User.objects.filter(
        Q(username=fold(name)) | Q(email__iexact=name), is_active=True
    ):
        if RESET_MAILS.allows(person.username) and not mail_password_link(person):
            key = f"forgot:{person.pk}:{Laboratory.get().today}"
            notify(key=key, customer_key=None, text=FORGOT.format(name=person.audit_name), path="")
