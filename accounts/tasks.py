"""Jobs that send mail in both languages, and the hourly removal of expired sessions and lockouts."""

from django.contrib.sessions.models import Session
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import mail
from accounts.models import Attempts, Customer, Delivery, Laboratory, Notice, User
from accounts.services import password_link
from audit import trail
from jobs.leases import patient_transaction
from jobs.queue import hourly, task
from metrology.text import Text

PASSWORD_MAIL = Text(
    "请设置密码。您的用户名是 {username}，下面的链接三天内有效，只能使用一次。",
    "Choose your password. Your user name is {username}. The link below works once, within three days.",
)


def _audience(notice: Notice) -> list[User | Customer]:
    """Returns the people, and the customer, who may read the notice and have an e-mail address."""
    if notice.customer:
        desk, people = [notice.customer], Q(customer=notice.customer)
    else:
        desk, people = [], Q(is_manager=True) | Q(is_supervisor=True)
    readers: list[User | Customer] = [
        *desk,
        *User.objects.filter(people, is_active=True).order_by("pk"),
    ]
    return [reader for reader in readers if reader.email]


@task("mail-notice", _("Mail a message"), mail=True)
@trail.writing()
def mail_notice(key: int) -> None:
    """Queues one job for each address, so that a refused address doesn't affect the others."""
    notice = Notice.objects.get(pk=key)
    if notice.mailed_at:
        return
    by_address: dict[str, User | Customer] = {}
    for reader in _audience(notice):
        by_address.setdefault(reader.email.lower(), reader)
    for reader in by_address.values():
        person = reader if isinstance(reader, User) else None
        deliver.enqueue(Delivery.objects.create(notice=notice, person=person).pk)
    if by_address:
        Notice.objects.filter(pk=key).update(mailed_at=timezone.now())


@task("mail-delivery", _("Mail a message"), mail=True)
def deliver(key: int) -> None:
    """Mails a notice to the recipient's present address, if the recipient may still read the notice."""
    delivery = Delivery.objects.select_related("notice__customer", "person").get(pk=key)
    notice = delivery.notice
    recipient = delivery.person or notice.customer
    if recipient and not delivery.sent_at and recipient in _audience(notice):
        mail.send(recipient, notice.text, notice.path and Laboratory.get().link(notice.path))
        with patient_transaction():
            Delivery.objects.filter(pk=key).update(sent_at=timezone.now())


@task("mail-password-link", _("Mail a password link"), mail=True)
def mail_password_link(key: int) -> None:
    if person := User.objects.filter(pk=key, is_active=True).exclude(email="").first():
        mail.send(person, PASSWORD_MAIL.format(username=person.username), password_link(person))


@hourly
@trail.writing()
def clear_expired() -> None:
    Session.objects.filter(expire_date__lte=timezone.now()).delete()
    Attempts.objects.filter(until__lte=timezone.now()).delete()
