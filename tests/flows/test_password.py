"""The file in which `serve --protect` keeps its password."""

import pytest

from plotplan.errors import InputError
from plotplan_flows.services.password import kept_password


def test_it_stays_the_same_until_its_file_is_deleted(tmp_path):
    first = kept_password(file := tmp_path / "home" / "password")
    assert (kept_password(file), file.stat().st_mode & 0o777) == (first, 0o600)
    file.unlink()
    assert kept_password(file) != first


@pytest.mark.parametrize(
    ("text", "mode", "cause"), [("a:b", 0o640, "open to other users"), ("", 0o600, "does not hold")]
)
def test_a_file_that_would_not_protect_is_refused(tmp_path, text, mode, cause):
    (file := tmp_path / "password").write_text(text)
    file.chmod(mode)
    with pytest.raises(InputError, match=cause):
        kept_password(file)
