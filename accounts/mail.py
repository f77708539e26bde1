"""Sends one mail to one recipient, and tells a permanent refusal from a temporary failure."""

import smtplib
from contextlib import suppress

from django.core.mail import EmailMessage, get_connection
from django.core.mail.message import sanitize_address

from accounts.models import Customer, Laboratory, User
from jobs.models import RefusedMail
from jobs.queue import Refused
from metrology.text import Text

# SMTP replies that demand a login or encryption. They mean that EMAIL_URL is wrong, and not that
# the mail is refused for good.
LOGIN_CODES = (530, 534, 535, 538)


class NotSent(Exception):
    """The server is away or busy, or the settings are wrong. The mail is tried again."""


def send(recipient: User | Customer, text: Text, link: str) -> None:
    if not _can_be_encoded(recipient.email):
        raise _refused(recipient, text, reply="")
    try:
        _hand_over(_message(recipient.email, text, link))
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        code, reply = _reply(error)
        if code >= 500 and code not in LOGIN_CODES:
            raise _refused(recipient, text, reply) from error
        raise NotSent(f"{recipient.email}: {reply}") from error
    except smtplib.SMTPResponseException as error:
        # Try again even after a 5xx code: a refused greeting, login or sender is not this mail's
        # fault.
        code, reply = _reply(error)
        advice = " (check EMAIL_URL and EMAIL_FROM)" if code >= 500 else ""
        raise NotSent(f"{recipient.email}: {reply}{advice}") from error
    except OSError as error:
        raise NotSent(f"{recipient.email}: {type(error).__name__}: {error}") from error


def _can_be_encoded(address: str) -> bool:
    try:
        sanitize_address(address, "utf-8")
    except ValueError:
        return False
    # Require ASCII before the @. Django would encode other letters, and so name a different
    # mailbox.
    return address.rpartition("@")[0].isascii()


def _message(address: str, text: Text, link: str) -> EmailMessage:
    laboratory = Laboratory.get()
    # Keep the subject on one line, because a line break in a typed name would start a new header.
    subject = " ".join(f"[{laboratory.name}] {text.zh.split('。')[0]}".split())[:150]
    body = "\n\n".join(filter(None, (text.zh, text.en, link, laboratory.name)))
    return EmailMessage(subject, body, to=[address])


def _hand_over(message: EmailMessage) -> None:
    server = get_connection()
    try:
        server.open()
        server.send_messages([message])
    finally:
        # Ignore a failure to close the connection, which doesn't affect whether the mail was
        # accepted.
        with suppress(OSError):
            server.close()


def _reply(error: smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException) -> tuple[int, str]:
    """Returns the SMTP code, and the whole reply as one line that either database can store."""
    words: bytes | str
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, words)] = error.recipients.values()
    else:
        code, words = error.smtp_code, error.smtp_error
    if isinstance(words, bytes):
        words = words.decode(errors="backslashreplace")
    return code, " ".join(f"{code} {words}".replace("\0", " ").split())[:1000]


def _refused(recipient: User | Customer, text: Text, reply: str) -> Refused:
    return Refused(
        RefusedMail(
            recipient=f"{recipient.name} <{recipient.email}>",
            path=recipient.get_absolute_url(),
            text_zh=text.zh,
            text_en=text.en,
            reply=reply,
        )
    )
