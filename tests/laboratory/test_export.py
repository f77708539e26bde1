"""`gaugebook export_certificates`."""

import pytest
from django.core.management import CommandError, call_command

from accounts import services as accounts
from calibration.services import corrections
from certificates import keys
from tests.authorities import holder, put_in_use
from tests.support import issued, stored_pdf

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def test_export_writes_every_issued_pdf_even_one_still_owed(shop, people, tmp_path):
    accounts.laboratory_edit(actor=people["manager"], values={"calibration_pattern": "../{seq}"})
    records = [issued(shop), issued(shop, verification="initial")]
    call_command("export_certificates", tmp_path / "out")
    assert sorted(path.read_bytes() for path in (tmp_path / "out").iterdir()) == sorted(
        map(stored_pdf, records)
    )


def test_export_renames_what_is_void_and_names_what_is_not_sealed(shop, tmp_path):
    first = issued(shop)
    call_command("export_certificates", tmp_path / "out")
    corrections.record_withdraw(signer=shop.approver, record=first, reason="wrong")
    put_in_use(holder("Seal", end=-2))
    second = issued(shop)
    with pytest.raises(CommandError, match=rf"Not sealed yet \(1\): {second.number}"):
        call_command("export_certificates", tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == [f"{first.number}_withdrawn.pdf"]


def test_export_writes_what_is_sealed_though_the_key_is_lost(shop, tmp_path):
    first = issued(shop)
    sealed, second = stored_pdf(first), issued(shop)
    lost = keys.current()
    lost.pk, lost.key_file = None, "keys/gone.der"
    lost.save()
    with pytest.raises(CommandError, match=rf"Not sealed yet \(1\): {second.number}"):
        call_command("export_certificates", tmp_path / "out")
    assert [path.read_bytes() for path in (tmp_path / "out").iterdir()] == [sealed]
