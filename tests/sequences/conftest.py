import pytest

pytest.register_assert_rewrite("tests.sequences.invariants")


@pytest.fixture
def world(db, settings, tmp_path, monkeypatch, caplog):
    from tests.sequences.world import Clock, World

    settings.MEDIA_ROOT = tmp_path / "files"
    # Months pass in a walk, and nobody signs in again.
    settings.SESSION_COOKIE_AGE = 10**9
    # The API logs each refusal as a warning.
    caplog.set_level("ERROR", "django.request")
    clock = Clock()
    monkeypatch.setattr("django.utils.timezone.now", clock)
    return World(clock)
