import io
import json
from contextlib import suppress

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from accounts import services


@pytest.fixture
def api(people):
    token = services.token_make(actor=people["technician"], name="bench")
    client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"})

    def call(method, path, body):
        text = body if isinstance(body, str) else json.dumps(body)
        return client.generic(method, path, text, "application/json")

    return call


@pytest.fixture
def command(tmp_path):
    def run(name, content, *flags):
        """What the command says about a file with this content."""
        said = io.StringIO()
        (tmp_path / "given").write_bytes(content)
        try:
            with suppress(SystemExit):
                call_command(name, tmp_path / "given", *flags, stdout=said, stderr=said)
        except CommandError as refusal:
            return str(refusal)
        return said.getvalue()

    return run
