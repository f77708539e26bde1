"""A released definition never changes, since issued records are recomputed with it.

Before its release, refresh the digests in `metrology/procedures`:

    sha256sum *.yaml > ../../tests/metrology/shipped_definitions.sha256
"""

import hashlib
from pathlib import Path

from metrology import procedures


def test_each_shipped_definition_is_as_it_was_released():
    lines = Path(__file__).with_name("shipped_definitions.sha256").read_text().splitlines()
    found = {
        f"{name}.{version}.yaml": hashlib.sha256(procedure.definition.encode()).hexdigest()
        for (name, version), procedure in procedures.every_version().items()
        if procedure.definition
    }
    assert found == {name: digest for digest, name in map(str.split, lines)}
