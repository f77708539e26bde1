"""Mail, in both languages."""

from collections.abc import Iterable

from django.core.mail import EmailMessage
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory, Notice, User
from accounts.services import password_link
from jobs.queue import task
from metrology.text import Text

PASSWORD_MAIL = Text(
    "请设置密码。您的用户名是 {username}，下面的链接三天内有效，只能使用一次。",
    "Choose your password. Your user name is {username}. The link below works once, within three days.",
)


def _send(addresses: Iterable[str], text: Text, link: str) -> None:
    laboratory = Laboratory.get()
    # One line, whatever was typed into a name: a line break would start a new header.
    subject = " ".join(f"[{laboratory.name}] {text.zh.split('。')[0]}".split())[:150]
    body = "\n\n".join(filter(None, (text.zh, text.en, link, laboratory.name)))
    EmailMessage(subject, body, to=sorted(set(filter(None, addresses)))).send()


@task("mail-notice", _("Mail a message"))
def mail_notice(key: int) -> None:
    notice = Notice.objects.get(pk=key)
    if notice.mailed_at:
        return
    audience = (
        Q(customer=notice.customer)
        if notice.customer
        else Q(is_manager=True) | Q(is_supervisor=True)
    )
    addresses = list(User.objects.filter(audience, is_active=True).values_list("email", flat=True))
    addresses += [notice.customer.email] if notice.customer else []
    if any(addresses):
        _send(addresses, notice.text, notice.path and Laboratory.get().link(notice.path))
        Notice.objects.filter(pk=key).update(mailed_at=timezone.now())


@task("mail-password-link", _("Mail a password link"))
def mail_password_link(key: int) -> None:
    if person := User.objects.filter(pk=key, is_active=True).first():
        _send([person.email], PASSWORD_MAIL.format(username=person.username), password_link(person))
