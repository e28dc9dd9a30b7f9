import pytest


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A teacher's folder. The account's log is kept apart from the user's."""
    monkeypatch.setattr("platformdirs.user_state_path", lambda *_, **__: tmp_path / "state")
    for name in ("state", "exams"):
        (tmp_path / name).mkdir()
    return tmp_path / "exams"
