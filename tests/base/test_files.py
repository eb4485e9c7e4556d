import tempfile

import pytest

from contest import RunnerError
from contest.base.files import cache_folder


def test_without_a_home_the_cache_is_a_private_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.delenv("CONTEST_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a file"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    cache = cache_folder()
    assert cache.parent == tmp_path
    cache.chmod(0o777)
    with pytest.raises(RunnerError, match="not private"):
        cache_folder()
