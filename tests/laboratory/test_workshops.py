"""The fixtures give each test the same laboratory, whichever tests ran before it."""

import pytest

from tests.support import measured


@pytest.mark.parametrize("fixture", ["shop", "shop_of_years"] * 2)
def test_keys_start_from_one(db, request, fixture):
    record = measured(request.getfixturevalue(fixture))
    assert (record.pk, record.instrument.serial, record.customer_id) == (1, "DEMO-1001", 1)
