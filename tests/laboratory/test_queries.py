"""A page's number of queries does not grow with what it shows."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts import services as accounts
from calibration.services import recalls
from harness import seed
from jobs import queue
from tests.laboratory.test_desk import take_in
from tests.support import issued, measured

pytestmark = pytest.mark.usefixtures("blank_pdfs")

PAGES = {
    "supervisor": "/ /review/ /overview/ /audit/ /records/ /records/?q=demo /certificates/ /certificates/?q=demo /instruments/ /customers/ /standards/ /orders/ /search/?q=演示 /records/new/ /instruments/{instrument}/ /recalls/{recall}/ /records/?export=csv",
    "technician": "/ /notices/ /api/v1/records /api/v1/instruments /api/v1/standards",
    "manager": "/ /people/ /jobs/ /procedures/",
    "customer": "/portal/ /portal/instruments/ /portal/orders/ /portal/instruments/{instrument}/ /api/v1/certificates",
}


def test_pages_make_as_many_queries_for_more_rows(shop, people, visit, monkeypatch):
    monkeypatch.setattr(
        "certificates.documents.sealed_pdf", lambda printed, *seal: printed["number"].encode()
    )
    instrument, counts = shop.instrument("NK-35"), []
    clients = {
        name: visit(
            name,
            headers={
                "Authorization": f"Bearer {accounts.token_make(actor=people[name], name='t')}"
            },
        )
        for name in PAGES
    }
    for round_ in range(2):
        for _ in range(2 + 3 * round_):
            shop.issue(shop.measure(shop.start(instrument)))
            shop.submit(measured(shop))
            measured(shop, "MC-10")
            take_in(shop, shop.instrument("MC-10"))
            issued(shop, "WK-20")
        seed.add_people(shop, ("technician", "supervisor")[round_], 2)
        queue.run_due()
        force = shop.cast.standards["force"]
        recall = recalls.recall_open(
            actor=people["manager"], standard=force, noted_on=shop.cast.today, reason="stuck"
        )
        counted = {}
        for name, pages in PAGES.items():
            for page in pages.split():
                with CaptureQueriesContext(connection) as queries:
                    response = clients[name].get(
                        page.format(instrument=instrument.pk, recall=recall.pk)
                    )
                    assert response.status_code == 200 and response.getvalue(), page
                counted[name, page] = len(queries)
        counts.append(counted)
        shop.cast.standards["force"] = seed.cast.add_standard(
            people["manager"], "force", f"F-{round_}", years=1, last_on=shop.cast.today
        )
    assert counts[1] == counts[0] and max(counts[1].values()) <= 25
