import logging
import re

# Kept out of the log: the tokens in secret links, and the passwords in service URLs.
_SECRET_PATH = re.compile(r"(/(?:setup|verify|password/set)/)[^\s'\"]+")
_URL_PASSWORD = re.compile(r"(://[^:/\s]*:)[^@\s]+@")


class RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        if record.name == "django.request" and record.levelno < logging.ERROR:
            # Drop the traceback of a 4xx response, which is no fault of the server.
            record.exc_info = record.exc_text = None
        return _URL_PASSWORD.sub(r"\1…@", _SECRET_PATH.sub(r"\1…", super().format(record)))
