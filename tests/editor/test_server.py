"""What the server refuses."""

import socket

import httpx
import pytest
from editor.editing import served, small_layout, small_plant, store

from plotplan.editor.server import listen
from plotplan.errors import InputError

MOVE = {"kind": "move", "selection": {"items": ["A"]}, "dx": 1, "dy": 0}
JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    store(out := tmp_path_factory.mktemp("out"), small_plant(), small_layout())
    with (
        served(small_plant(), out) as editor,
        httpx.Client(base_url=editor.address, trust_env=False, timeout=None) as client,
    ):
        yield client
        assert editor.session.shown.revision == 1  # nothing got through


def test_it_listens_on_loopback_only():
    with listen() as listener:
        host, port = listener.getsockname()
        assert (listener.family, host) == (socket.AF_INET, "127.0.0.1")
        with pytest.raises(InputError, match=f"--port {port}: Address already in use"):
            listen(port)


@pytest.mark.parametrize("path", ["", "editor.js", "edit"])
def test_a_request_without_the_token_is_refused(client, path):
    token = client.base_url.path.strip("/")
    for wrong in ("/", "/é/", f"/{token[:-1]}/", f"/{token}x/"):
        url = client.base_url.copy_with(path=wrong + path)
        answer = client.post(url, json={"revision": 1, "edit": MOVE}) if path == "edit" else client.get(url)
        assert answer.status_code == 403 and token not in answer.text


@pytest.mark.parametrize(
    "header",
    [{"Origin": "http://other.test"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}, {"Host": "other.test"}],
)
def test_another_origin_or_host_is_refused_even_with_the_token(client, header):
    assert client.get("", headers=header).status_code == 403
    assert client.post("edit", json={"revision": 1, "edit": MOVE}, headers=header).status_code == 403


def test_every_answer_is_for_the_page_alone(client):
    for answer in (client.get(""), client.get("nothing"), client.get("", headers={"Origin": "null"})):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
        assert (answer.headers["Referrer-Policy"], answer.headers["Cache-Control"]) == ("no-referrer", "no-store")


@pytest.mark.parametrize(
    ("path", "request_", "status", "words"),
    [
        ("edit", {"content": "{}"}, 415, "must be application/json"),
        ("edit", {"content": b"\xff{", "headers": JSON}, 400, "Invalid JSON"),
        ("edit", {"content": "[" * 10_000, "headers": JSON}, 400, "Invalid JSON"),
        ("edit", {"content": " " * (2**21 + 1), "headers": JSON}, 413, "too large"),
        ("edit", {"json": {"revision": 1, "edit": MOVE | {"dx": "nan"}}}, 400, "edit.move.dx"),
        ("edit", {"json": {"revision": 1, "edit": {"kind": "delete"}}}, 400, "delete"),
        ("edit", {"json": {"revision": 0, "edit": MOVE}}, 409, "another tab"),
        ("drag", {"json": {"revision": 1, "edit": MOVE | {"selection": {"items": ["Z"]}, "snap": 1}}}, 422, "no such"),
        ("selection", {"json": {"selection": {"modules": ["A"]}}}, 422, "no such"),
        ("solve", {"json": {"revision": 1, "seconds": -1}}, 400, "seconds"),
        ("redo", {"json": {"revision": 1}}, 409, "nothing to redo"),
    ],
)
def test_a_bad_request_is_told_why(client, path, request_, status, words):
    answer = client.post(path, **request_)
    assert (answer.status_code, words in answer.json()["error"]) == (status, True)


@pytest.mark.parametrize("path", ["none/report.html", "{run}/none.pdf", "{run}/%2e%2e", "%2e%2e/edits"])
def test_only_the_files_of_a_runs_report_are_served(client, path):
    run_id = client.post("state", json={}).json()["runId"]
    assert run_id and client.get(f"reports/{path.format(run=run_id)}").status_code == 404
