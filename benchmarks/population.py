"""A large laboratory, made in SQL by copying one real record whole.

It has a customer for each 100 records and an instrument for each 5, over ten years. It is for timing
pages: its audit entries are not a chain, and its PDFs are not stored.
"""

import datetime

from django.db import connection, transaction
from django.db.models import Model

from accounts.models import Customer
from audit import guards
from audit.models import Entry
from calibration.models import PrintedNames, Record, Usage
from calibration.services.recalls import recall_open
from certificates.models import Certificate, SealedFile
from harness import seed
from instruments.models import Instrument, Standard
from jobs import queue

FIRST = 1000
DAYS = 3650
SYLLABLES = "华东南北中安泰恒达鑫源宏盛兴隆通海天金星光明永昌德信瑞丰"
# The customer that the portal and the searches are about.
NAMED = "青杉建材"


def _copy(model: type[Model], count: int, /, **columns: str) -> None:
    """Inserts `count` copies of the table's first row.

    `columns` gives SQL expressions for the columns that differ. They may use n, the copy's index.
    """
    table, given = model._meta.db_table, {"id": f"{FIRST} + n", **columns}
    names = [field.column or "" for field in model._meta.fields]
    values = ", ".join(given.get(name, f't."{name}"') for name in names)
    series = (
        f"WITH RECURSIVE s(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM s WHERE n + 1 < {count})"
    )
    first = f"(SELECT * FROM {table} WHERE id = (SELECT min(id) FROM {table})) t"
    connection.cursor().execute(
        f"""INSERT INTO {table} ("{'", "'.join(names)}") {series} SELECT {values} FROM s, {first}"""
    )


def _day(today: datetime.date, count: int) -> str:
    ago = f"({count} - 1 - CAST(n AS BIGINT)) * {DAYS} / {count}"
    return (
        f"date('{today}', '-' || ({ago}) || ' days')"
        if connection.vendor == "sqlite"
        else f"DATE '{today}' - CAST({ago} AS INTEGER)"
    )


def _serial(n: str) -> str:
    return f"(10000000 + CAST({n} AS BIGINT) * 7919 % 90000000)"


def _as_autovacuum_would(statement: str) -> None:
    """Runs the statement on PostgreSQL only, because nothing analyses a laboratory's SQLite."""
    if connection.vendor == "postgresql":
        connection.cursor().execute(statement)


def fill(count: int) -> dict[str, object]:
    shop = seed.workshop()
    shop.issue(shop.measure(shop.start(shop.instrument("ZK-500"))))
    queue.run_due()
    customers, instruments, waiting = count // 100, count // 5, max(100, count // 1000)
    issued, day = count - waiting, _day(shop.cast.today, count)
    owner = f"{FIRST} + n % {instruments} % {customers}"
    name = " || ".join(
        f"substr('{SYLLABLES}', n / {len(SYLLABLES) ** place} % {len(SYLLABLES)} + 1, 1)"
        for place in range(3)
    )
    name = f"CASE WHEN n = 7 THEN '{NAMED}' ELSE {name} END || '有限公司'"
    guards.remove()
    with transaction.atomic():
        if connection.vendor == "postgresql":
            # Skip the foreign key checks, which take most of the time. The keys are right by
            # construction.
            connection.cursor().execute("SET LOCAL session_replication_role = replica")
        _copy(Customer, customers, name=name, search=name)
        _copy(
            Instrument,
            instruments,
            customer_id=owner,
            serial=f"'ZK' || {_serial('n')}",
            identity="'i' || n",
            search=f"'zk' || {_serial('n')} || '\n砖用卡尺'",
        )
        _copy(
            Record,
            count,
            instrument_id=f"{FIRST} + n % {instruments}",
            customer_id=owner,
            measured_on=day,
            state=f"CASE WHEN n < {issued} THEN 'issued' WHEN n % 2 = 0 THEN 'submitted' ELSE 'draft' END",
            content=f"CASE WHEN n < {issued} THEN t.content END",
        )
        used = list(Usage.objects.values_list("standard", flat=True))
        cases = " ".join(f"WHEN {place} THEN {key}" for place, key in enumerate(used))
        _copy(
            Usage,
            count * len(used),
            record_id=f"{FIRST} + n / {len(used)}",
            standard_id=f"CASE n % {len(used)} {cases} END",
        )
        number = "'JZ-' || (10000000 + n)"
        _copy(
            Certificate,
            issued,
            record_id=f"{FIRST} + n",
            customer_id=owner,
            number=number,
            series="'s'",
            sequence="n + 1",
            issued_on=day,
            token="'t' || n",
        )
        serial = _serial(f"n % {instruments}")
        owner_name = f"(SELECT name FROM accounts_customer WHERE id = {owner})"
        _copy(
            PrintedNames,
            issued,
            record_id=f"{FIRST} + n",
            number=number,
            customer=owner_name,
            serial=f"'ZK' || {serial}",
            search=f"lower({number}) || '\nzk' || {serial} || '\n砖用卡尺\n' || {owner_name}",
        )
        _copy(SealedFile, issued, certificate_id=f"{FIRST} + n", sha256="'h' || n")
        _copy(Entry, count, model="'calibration.record'", object_key=f"{FIRST} + n")
    guards.install()
    _as_autovacuum_would("VACUUM ANALYZE")
    # Recall a year's work, so that the recall's first page is full even in the small laboratory.
    since = shop.cast.today - datetime.timedelta(days=365)
    edge = Standard.objects.get(kind="straightedge")
    recall = recall_open(
        actor=shop.people["manager"],
        standard=edge,
        noted_on=shop.cast.today,
        since=since,
        reason="benchmark",
    )
    connection.cursor().execute(
        f"UPDATE accounts_user SET customer_id = {FIRST + 7} WHERE username = 'customer'"
    )
    _as_autovacuum_would("ANALYZE")
    serial = Instrument.objects.get(pk=FIRST + 1234).serial
    return {
        "deep": FIRST + count // 20,
        "serial": serial[3:],
        "name": NAMED[:3],
        "instrument": FIRST + 1234,
        "recall": recall.pk,
    }
