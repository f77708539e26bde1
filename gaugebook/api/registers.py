from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Status

from accounts.models import Customer
from accounts.requests import Request
from certificates.models import Certificate
from certificates.views import certificates
from core.pages.listing import Filters
from core.web.access import SIGNED_IN, STAFF
from gaugebook.api.common import RETRY_KEY, Bearer, Paging, create_once
from gaugebook.api.schemas import (
    CertificateOut,
    CustomerOut,
    Errors,
    InstrumentIn,
    InstrumentOut,
    StandardOut,
    page,
)
from instruments.models import Instrument, Standard
from instruments.services import instrument_save
from metrology import catalogue

router = Router()
ANYONE, LABORATORY = Bearer(SIGNED_IN), Bearer(STAFF)


def _page(rows: QuerySet[Any], paging: Paging, filters: type[Filters] = Filters) -> dict[str, Any]:
    return paging.of(filters({"q": paging.q}).apply(rows))


def _instruments(request: Request) -> QuerySet[Instrument]:
    rows = Instrument.objects.all()
    return (
        rows if request.user.in_laboratory else rows.filter(customer=request.user.customer_id or 0)
    )


@router.get("/customers", response=page(CustomerOut), auth=LABORATORY, tags=["registers"])
def list_customers(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return _page(Customer.objects.all(), paging)


@router.get("/standards", response=page(StandardOut), auth=LABORATORY, tags=["registers"])
def list_standards(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return _page(Standard.objects.prefetch_related("certificates"), paging)


@router.get("/instruments", response=page(InstrumentOut), auth=ANYONE, tags=["registers"])
def list_instruments(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    """A customer's token sees that customer's own."""
    return _page(_instruments(request), paging)


@router.get("/instruments/{int:key}", response=InstrumentOut, auth=ANYONE, tags=["registers"])
def get_instrument(request: Request, key: int) -> Instrument:
    return get_object_or_404(_instruments(request), pk=key)


@router.post(
    "/instruments",
    response={201: InstrumentOut, 200: InstrumentOut, 422: Errors},
    auth=LABORATORY,
    tags=["registers"],
)
def create_instrument(
    request: Request, body: InstrumentIn, idempotency_key: str = RETRY_KEY
) -> Status[Instrument]:
    """A retry answers 200 with what the first request made."""

    def create() -> Instrument:
        if body.type not in catalogue.families():
            raise ValidationError(
                {"type": f"This must be one of: {', '.join(catalogue.families())}."}
            )
        values = body.model_dump(exclude={"type", "customer"}) | {"customer_id": body.customer}
        return instrument_save(
            actor=request.user, instrument=Instrument(family=body.type), values=values
        )

    return Status(*create_once(request, idempotency_key, create, Instrument.objects.all()))


@router.get("/certificates", response=page(CertificateOut), auth=ANYONE, tags=["certificates"])
def list_certificates(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    """A customer's token sees that customer's own."""
    return _page(
        certificates.visible_to(request.user), paging, certificates.filters_for(request.user)
    )


@router.get("/certificates/{int:key}", response=CertificateOut, auth=ANYONE, tags=["certificates"])
def get_certificate(request: Request, key: int) -> Certificate:
    return get_object_or_404(certificates.visible_to(request.user), pk=key)


@router.get("/certificates/{int:key}/pdf", auth=ANYONE, tags=["certificates"])
def get_pdf(request: Request, key: int) -> HttpResponse:
    """The sealed file, or 202 while it is being prepared."""
    ready = get_certificate(request, key).ready
    return certificates.certificate_pdf(request, key) if ready else HttpResponse(status=202)


@router.get("/certificates/{int:key}/dcc", auth=ANYONE, tags=["certificates"])
def get_digital_certificate(request: Request, key: int) -> HttpResponse:
    """A calibration certificate's DCC XML, or 202 while it is being prepared."""
    ready = get_certificate(request, key).ready
    return certificates.certificate_xml(request, key) if ready else HttpResponse(status=202)
