"""What the lists, the search box and the API show, and to whom."""

import csv
import io

from tests.sequences.invariants.base import Invariant
from tests.sequences.world import CUSTOMERS


def _api_keys(client, path):
    return {item["id"] for item in client.get(f"/api/v1/{path}?limit=200").json()["items"]}


def _exported(client, path, **query):
    """Returns the rows of a list's CSV file, by the text of their first cell."""
    answer = client.get(path, {"export": "csv", **query})
    text = b"".join(answer.streaming_content).decode("utf-8-sig")
    return {row[0]: row for row in list(csv.reader(io.StringIO(text)))[1:]}


def _number(record):
    return (record.content or {}).get("number")


def _serial(record):
    return record.content["instrument"]["serial"]


class CustomersSeeOnlyTheirOwn(Invariant):
    def after_step(self, step):
        rows = step.after
        for table in ("Certificate", "Line", "Record"):
            for row in rows.tables[table].values():
                record = rows.records[row.record_id] if table == "Certificate" else row
                holder = rows.orders[row.order_id] if table == "Line" else row
                assert holder.customer_id == rows.instruments[record.instrument_id].customer_id
        if step.did("change_owner"):
            assert not rows.instruments[step.target.id].mpe_mm
            self.after_walk(step.world, rows)

    def after_walk(self, world, rows):
        for name in CUSTOMERS:
            client, key = world.clients[name], world.people[name].customer_id
            own = rows.where("Certificate", customer_id=key)
            assert _api_keys(client, "certificates") == {each.id for each in own}
            assert set(_exported(client, "/portal/")) == {each.number for each in own}
            instruments = rows.where("Instrument", customer_id=key)
            assert _api_keys(client, "instruments") == {each.id for each in instruments}
            orders = client.get("/portal/orders/").content.decode()
            for order in rows.orders.values():
                assert (order.number in orders) == (order.customer_id == key)
            for other in [each for each in rows.certificates.values() if each not in own][-1:]:
                assert client.get(f"/portal/certificates/{other.id}/").status_code == 404
                assert not _exported(client, "/portal/", q=other.number)


class ListsShowWhatWasPrinted(Invariant):
    """The lists are read after a serial number changes, and at the end of the walk."""

    def after_step(self, step):
        if step.did("edit_serial"):
            records = step.after.where("Record", instrument_id=step.target.id)
            self._check_search(step.world, [r for r in records if _number(r)][-1:])

    def after_walk(self, world, rows):
        issued = [record for record in rows.records.values() if _number(record)]
        listed = _exported(world.clients["manager"], "/certificates/")
        assert set(listed) == {_number(record) for record in issued}
        for record in issued:
            assert _serial(record) in listed[_number(record)]
        self._check_search(world, issued[:1])

    @staticmethod
    def _check_search(world, records):
        for record in records:
            owner = next(n for n in CUSTOMERS if world.people[n].customer_id == record.customer_id)
            found = _exported(world.clients[owner], "/portal/", q=_serial(record))
            assert _serial(record) in found.get(_number(record), ())
            page = world.clients["manager"].get("/certificates/", {"q": _serial(record)})
            assert _number(record) in page.content.decode()
