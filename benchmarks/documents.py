"""CPU for a finished certificate, against plain WeasyPrint and against Chromium."""

import os
import time
from itertools import cycle

from benchmarks.measure import Figure, against, installed, interleaved, process_tree, timed
from harness.servers import chromium

SYSTEM_FONTS = (
    'html { font-family: "Noto Serif CJK SC" } h1, h2, h3 { font-family: "Noto Sans CJK SC" }'
)


def inside(rounds: int) -> list[float]:
    import weasyprint
    from playwright.sync_api import sync_playwright

    from calibration.models import Record
    from certificates import documents, keys
    from harness import seed
    from printing import pdf

    # Each with its own names, so that no cut of a font is ever used twice.
    seed.approved(rounds + 2)
    contents, key = [record.content or {} for record in Record.objects.all()], keys.current()
    style = f"<style>{(pdf.STYLES / 'document.css').read_text()}{SYSTEM_FONTS}</style></head>"
    pages = [
        pdf.html_of(documents.TEMPLATE, documents.context_of(c)).replace("</head>", style)
        for c in contents
    ]
    ours, plain, printed = cycle(contents), cycle(pages), cycle(pages)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium(), args=["--disable-background-networking"]
        )
        tab, running = (
            browser.new_page(),
            browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo"),
        )
        [root] = (
            process["id"] for process in running["processInfo"] if process["type"] == "browser"
        )

        def chromium_seconds() -> float:
            return sum(
                int(n) for fields in process_tree(root).values() for n in fields[11:15]
            ) / os.sysconf("SC_CLK_TCK")

        def print_in_chromium() -> None:
            tab.set_content(next(printed))
            tab.pdf(prefer_css_page_size=True, print_background=True)

        return interleaved(
            rounds,
            timed(lambda: documents.sealed_pdf(next(ours), key), time.process_time),
            timed(lambda: weasyprint.HTML(string=next(plain)).write_pdf(), time.process_time),
            timed(print_in_chromium, chromium_seconds),
            warm=2,
        )


def run(quick: bool) -> dict[str, Figure]:
    with installed() as installation:
        ours, plain, browser = installation.call("benchmarks.documents.inside", 7 if quick else 21)
    return {
        "certificate_vs_plain": against(ours, plain),
        "certificate_vs_chromium": against(ours, browser),
    }
