"""Plants that are named by an fsspec URL."""

import shutil

import pytest
from web import web_server

from plotplan.errors import InputError, PlotplanError
from plotplan.faults import is_passing
from plotplan.formats import limits
from plotplan.formats.load import load_plant

PLANT = "structure: {floors: 1, floor_height: 5}\nprices: {land: 1}\nequipment: '../lists/items #1.csv'\n"


@pytest.fixture
def folder(tmp_path):
    for name, text in {"plants/my unit.yaml": PLANT, "lists/items #1.csv": "id,length,width,height\nP,2,1,1\n"}.items():
        (tmp_path / "all" / name).parent.mkdir(parents=True)
        (tmp_path / "all" / name).write_text(text)
    return tmp_path / "all"


@pytest.fixture
def web(folder):
    with web_server(folder) as server:
        yield server


@pytest.mark.parametrize(
    "url",
    [
        "{web}/plants/my%20unit.yaml?signature=1#top",
        "file://{folder}/plants/my unit.yaml",
        "file://{folder}/plants/my%20unit.yaml",
        "zip://plants/my unit.yaml::{folder}.zip",
        "zip://plants/my unit.yaml::file://{folder}.zip",
    ],
)
def test_a_plant_and_its_lists_are_read_as_from_a_disk(folder, web, url):
    shutil.make_archive(folder, "zip", folder)
    assert load_plant(url.format(web=web.url, folder=folder)) == load_plant(folder / "plants" / "my unit.yaml")


@pytest.mark.parametrize(
    ("failure", "status", "cause"),
    [(404, 2, "no such file"), (403, 2, "answers 403"), (503, 3, "answers 503"), (None, 3, "disconnected")],
)
def test_a_failure_is_told_without_the_secrets_of_the_url(web, failure, status, cause):
    web.failures += [failure] * 5
    with pytest.raises(PlotplanError, match=f"plants/my%20unit.yaml: .*{cause}") as failed:
        load_plant(web.url.replace("//", "//me:hush@") + "/plants/my%20unit.yaml?key=hush")
    assert (failed.value.exit_status, is_passing(failed.value)) == (status, status == 3)
    assert "hush" not in str(failed.value)


def test_a_file_beyond_the_limit_is_refused(folder, web):
    with (folder / "huge.yaml").open("wb") as file:
        file.truncate(limits.MEGABYTES * 1_000_000 + 1)
    with pytest.raises(InputError, match="more than 50 MB"):
        load_plant(f"{web.url}/huge.yaml")


def test_an_unknown_protocol_is_named():
    with pytest.raises(InputError, match=r"s4://bucket/plant\.yaml: cannot be read: .*s4"):
        load_plant("s4://bucket/plant.yaml")
