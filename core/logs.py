import logging
import re

# Links that are themselves the secret, and passwords inside service addresses.
_SECRET_PATH = re.compile(r"(/(?:setup|verify|password/set)/)[^\s'\"]+")
_URL_PASSWORD = re.compile(r"(://[^:/\s]*:)[^@\s]+@")


class RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        if record.name == "django.request" and record.levelno < logging.ERROR:
            # A refusal is no fault, and needs no trace.
            record.exc_info = record.exc_text = None
        return _URL_PASSWORD.sub(r"\1…@", _SECRET_PATH.sub(r"\1…", super().format(record)))
