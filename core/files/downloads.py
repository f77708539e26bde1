import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def safe_name(name: str) -> str:
    """Returns the name with only the characters that a file name may have on any system."""
    return re.sub(r"[^\w.()（）-]+", "_", name).strip("._")[:120] or "file"


def download(content: bytes, name: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    disposition = content_disposition_header(not inline, safe_name(name)) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def pdf(content: bytes, name: str, *, inline: bool = True) -> HttpResponse:
    return download(content, f"{name}.pdf", "application/pdf", inline=inline)
