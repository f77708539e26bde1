"""Keeps a document from having a nearly empty page in its middle.

A sheet is an element with `data-sheet="NAME"`, which starts a new page. If it runs over on to a further
page, the next sheet follows it on that page.
"""

from collections.abc import Iterable


def rules(run_over: Iterable[str]) -> str:
    return "\n".join(
        f'[data-sheet="{name}"] + [data-sheet] {{ break-before: auto; margin-top: 9mm }}'
        for name in sorted(run_over)
    )
