import pkgutil
from importlib import import_module

import pytest

from tests import limits
from tests.limits.table import MANUAL, TRIED, rows_in


@pytest.fixture(autouse=True)
def every_test_known():
    for module in pkgutil.iter_modules(limits.__path__, "tests.limits."):
        import_module(module.name)


def test_every_row_of_the_manuals_table_is_tried():
    assert rows_in(MANUAL.read_text()) == TRIED


def test_a_new_or_changed_row_is_caught():
    manual = MANUAL.read_text().replace("| 20 levels deep |", "| 30 levels deep |\n| a note | 9 |")
    assert rows_in(manual) - TRIED == {"JSON | 30 levels deep", "a note | 9"}
