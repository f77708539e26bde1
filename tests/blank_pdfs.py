"""A quick stand-in for `printing.pdf.render`, for tests that need a PDF but never read its pages."""

import io

import pikepdf

from printing import pdf

TITLE = "Blank, for a test that reads no page"


def render(template, context, *, style="document", attachments=()):
    """Fills in the real template, and returns one blank page with the real attachments."""
    pdf.html_of(template, context)
    with pikepdf.new() as document:
        document.add_blank_page()
        document.docinfo["/Title"] = TITLE
        for attachment in attachments:
            document.attachments[attachment.name] = attachment.string
        document.save(written := io.BytesIO())
    return written.getvalue()
