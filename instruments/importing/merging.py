"""Merges the rows of an imported register into the stored customers and instruments."""

from collections.abc import Iterator, Sequence
from typing import Any

from accounts.models import Customer, User
from audit import trail
from audit.changes import differences, snapshot
from audit.models import IMPORTED
from core.search import fold
from instruments.importing.properties import same_value
from instruments.importing.register import (
    ParsedRow,
    customer_values,
    identity_of,
    instrument_of,
    instrument_values,
)
from instruments.models import Instrument
from instruments.services.instruments import instrument_edit


def _chunks(keys: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (keys[start : start + 500] for start in range(0, len(keys), 500))


def _customers(
    actor: User | None, rows: Sequence[ParsedRow], store: bool
) -> tuple[dict[str, Customer], set[str]]:
    """Returns the rows' customers by folded name, and the names of those whose details the rows change."""
    wanted: dict[str, dict[str, str]] = {}
    for read in rows:
        key = fold(read["customer"])
        wanted[key] = customer_values(read) | wanted.get(key, {})
    known = {
        c.search: c
        for keys in _chunks(list(wanted))
        for c in Customer.objects.filter(search__in=keys)
    }
    altered = set()
    for key, customer in known.items():
        if changed := {
            name: value
            for name, value in wanted[key].items()
            if name != "name" and value != getattr(customer, name)
        }:
            altered.add(key)
            if store:
                trail.edit(actor, customer, changed, IMPORTED)
    if store:
        new = [Customer(search=key, **values) for key, values in wanted.items() if key not in known]
        _create(actor, new)
        known |= {customer.search: customer for customer in new}
    return known, altered


def _create(actor: User | None, made: Sequence[Customer] | Sequence[Instrument]) -> None:
    for chunk in _chunks(made):
        type(chunk[0]).objects.bulk_create(chunk)
        trail.log_many(
            actor,
            "created",
            [(one, differences({}, snapshot(one))) for one in chunk],
            IMPORTED,
        )


def _registered(customers: dict[str, Customer], rows: Sequence[ParsedRow]) -> list[int | None]:
    """Returns the primary key of each row's stored instrument, or None for a new instrument.

    A row is matched by serial number, or by asset number if the row or the instrument has no serial
    number.
    """
    by_identity, by_asset = {}, {}
    for chunk in _chunks(list(customers.values())):
        theirs = Instrument.objects.filter(customer__in=chunk)
        for key, owner, identity, family, asset_no in theirs.values_list(
            "pk", "customer__search", "identity", "family", "asset_no"
        ):
            by_identity[owner, identity] = key
            by_asset[owner, Instrument.identity_of(family, "", asset_no)] = key
    found = []
    for read in rows:
        asset = identity_of(read | {"serial": ""})
        fallback = by_identity if read["serial"] else by_asset
        found.append(
            by_identity.get(identity_of(read))
            or (fallback.get(asset) if read["asset_no"] else None)
        )
    return found


def _merged(instrument: Instrument, read: ParsedRow) -> dict[str, Any]:
    """Returns the stored properties with the row's. One that is only spelled otherwise stays."""
    merged = {k: v for k, v in instrument.properties.items() if k not in read.get("cleared", ())}
    for field in instrument.type_details.properties:
        new, old = read["properties"].get(field.key), merged.get(field.key)
        if new is not None and (old is None or not same_value(field, old, new)):
            merged[field.key] = new
    return merged


def apply(actor: User | None, rows: Sequence[ParsedRow], *, store: bool) -> list[str]:
    """Returns "new", "changed" or "unchanged" for each row, and stores the rows if `store` is true.

    To store, call it inside `trail.writing()`.
    """
    (customers, altered), outcomes = _customers(actor, rows, store), []
    for chunk in _chunks(list(zip(rows, _registered(customers, rows), strict=True))):
        stored, new = Instrument.objects.in_bulk([key for _read, key in chunk if key]), []
        for read, key in chunk:
            if not (found := stored.get(key)):
                outcomes.append("new")
                if store:
                    new.append(instrument_of(read))
                    new[-1].customer = customers[fold(read["customer"])]
                    new[-1].derive()
                continue
            values = instrument_values(read) | {"properties": _merged(found, read)}
            if found.print_interval:
                # Keep the stored interval, because certificates print it as the customer's own
                # request.
                values.pop("interval_months", None)
            changed = {
                name: value for name, value in values.items() if value != getattr(found, name)
            }
            of_customer = fold(read["customer"]) in altered and len(customer_values(read)) > 1
            outcomes.append("changed" if changed or of_customer else "unchanged")
            if changed and store:
                instrument_edit(actor, found, changed, IMPORTED)
        _create(actor, new)
    return outcomes
