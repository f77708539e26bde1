"""Measures the CPU time of a finished certificate, against plain WeasyPrint and against Chromium."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

from playwright.sync_api import sync_playwright

from benchmarks.measure import Figure, against, installed, interleaved, process_tree, timed
from harness.servers import chromium

SYSTEM_FONTS = (
    'html { font-family: "Noto Serif CJK SC" } h1, h2, h3 { font-family: "Noto Sans CJK SC" }'
)


class Chromium:
    def __init__(self) -> None:
        self.playwright = sync_playwright().start()
        browser = self.playwright.chromium.launch(
            executable_path=chromium(), args=["--disable-background-networking"]
        )
        self.tab = browser.new_page()
        running = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
        [self.root] = (process["id"] for process in running if process["type"] == "browser")

    def cpu_seconds(self) -> float:
        """Returns the CPU time of the browser and all its processes, without Playwright's driver."""
        ticks = (int(n) for fields in process_tree(self.root).values() for n in fields[11:15])
        return sum(ticks) / os.sysconf("SC_CLK_TCK")

    def print(self, html: str) -> None:
        self.tab.set_content(html)
        self.tab.pdf(prefer_css_page_size=True, print_background=True)


def inside(rounds: int) -> list[float]:
    import weasyprint

    from calibration.models import Record
    from certificates import documents, keys
    from harness import seed
    from printing import pdf

    # Give each certificate different names, so that no font subset can be reused.
    seed.approved(rounds + 2)
    contents, key = [record.content or {} for record in Record.objects.all()], keys.current()
    rules = "".join(path.read_text() for path in pdf.stylesheets(documents.STYLE))
    style = f"<style>{rules}{SYSTEM_FONTS}</style></head>"
    pages = [
        pdf.html_of(documents.TEMPLATE, documents.context_of(c)).replace("</head>", style)
        for c in contents
    ]
    ours, plain, printed = cycle(contents), cycle(pages), cycle(pages)

    # Run Playwright in another thread, because its event loop would clash with pyHanko's.
    with ThreadPoolExecutor(1) as thread:
        browser = thread.submit(Chromium).result()
        try:
            return interleaved(
                rounds,
                timed(lambda: documents.sealed_pdf(next(ours), key), time.process_time),
                timed(lambda: weasyprint.HTML(string=next(plain)).write_pdf(), time.process_time),
                timed(
                    lambda: thread.submit(browser.print, next(printed)).result(),
                    browser.cpu_seconds,
                ),
                warm=2,
            )
        finally:
            thread.submit(browser.playwright.stop).result()


def run(quick: bool) -> dict[str, Figure]:
    with installed() as installation:
        ours, plain, browser = installation.call("benchmarks.documents.inside", 21 if quick else 41)
    return {
        "certificate_vs_plain": against(ours, plain),
        "certificate_vs_chromium": against(ours, browser),
    }
