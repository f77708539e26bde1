"""An upgrade moves each procedure's approval into the register of measurement standards."""

from pathlib import Path

ARCHIVE = Path(__file__).parent.parent / "archives" / "format-1-9bbc621.tar.gz"


def test_approvals_are_carried_over_with_nothing_invented_or_recalled(installation):
    installation.run("restore", ARCHIVE)
    rows = installation.query(
        "SELECT number, name, issuer, valid_from FROM instruments_approval a"
        " JOIN instruments_measurementstandard s ON s.id = a.measurement_standard_id ORDER BY 1"
    )
    assert rows == [(f"演示考核字 DEMO-{number}", "", "", None) for number in range(1, 6)]
    assert installation.call("tests.competence.unsupported_numbers") == []
