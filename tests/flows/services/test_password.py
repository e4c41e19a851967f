"""The file in which `serve --protect` keeps its password, and the guard against one in a parameter."""

import pytest
from prefect.utilities.schema_tools import validate

from plotplan.errors import InputError
from plotplan_flows.flow import lay_out
from plotplan_flows.services.password import stored_password


def test_it_stays_the_same_until_its_file_is_deleted(tmp_path):
    first = stored_password(file := tmp_path / "home" / "password")
    assert (stored_password(file), file.stat().st_mode & 0o777) == (first, 0o600)
    file.unlink()
    assert stored_password(file) != first


@pytest.mark.parametrize(
    ("text", "mode", "cause"), [("a:b", 0o640, "open to other users"), ("", 0o600, "does not hold")]
)
def test_a_file_that_would_not_protect_is_refused(tmp_path, text, mode, cause):
    (file := tmp_path / "password").write_text(text)
    file.chmod(mode)
    with pytest.raises(InputError, match=cause):
        stored_password(file)


@pytest.mark.parametrize(
    ("publish", "refused"),
    [
        ("postgresql://me:hush@db/plants", True),
        ("postgresql://db/plants?Password=hush", True),
        ("host=db password = hush", True),
        ("me:hush@db/plants", True),
        ("postgresql://db:5432/plants?user=me@corp.com", False),
        (r"C:\Users\me@corp\plants.duckdb", False),
        (None, False),
    ],
)
def test_the_schema_that_a_server_checks_refuses_only_a_password(publish, refused):
    schema = lay_out.parameters.model_dump_for_openapi()
    assert bool(validate({"plant": "plant.yaml", "publish": publish}, schema)) == refused
