"""Whom the explorer answers, and how it ends."""

import http.client
import os
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest
from browsing import served
from support import cli

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def server():
    with served("escape-map") as running:
        yield running


def status_for(server, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc)
    connection.request("GET", path, headers=headers)
    return connection.getresponse().status


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]


def test_other_origins_are_refused(server):
    port, own = urlsplit(server.address).port, server.address.rstrip("/")
    assert status_for(server, "/") == status_for(server, "/", Host=f"localhost:{port}") == 200
    assert status_for(server, "/ws", Origin=own, **UPGRADE) == 101
    assert status_for(server, "/", Host=f"site.invalid:{port}") == 403
    for origin in ("http://site.invalid", f"http://127.0.0.1:{port + 1}", "null"):
        assert status_for(server, "/", Origin=origin) == 403
        assert status_for(server, "/ws", Origin=origin, **UPGRADE) == 403
    assert status_for(server, "/files/guess/trajectory.png") == 404


def test_so_are_scripts_and_images_that_another_sites_page_asks_for(server):
    assert status_for(server, "/autoload.js?bokeh-autoload-element=1") == 403
    for site, status in (("cross-site", 403), ("same-site", 403), ("same-origin", 200)):
        assert status_for(server, "/", **{"Sec-Fetch-Site": site}) == status


def test_the_environment_does_not_change_whom_it_answers():
    with served("escape-map", env=os.environ | {"BOKEH_ALLOW_WS_ORIGIN": "site.invalid"}) as other:
        assert status_for(other, "/ws", Origin=other.address.rstrip("/"), **UPGRADE) == 101
        assert status_for(other, "/ws", Origin="http://site.invalid", **UPGRADE) == 403


def assert_refused(done, words):
    assert done.returncode == 2 and words in done.stderr and done.stderr.count("\n") <= 2


def test_a_busy_port_is_told_in_a_line():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert_refused(cli("explore", "escape-map", "--port", busy.getsockname()[1]), "--port")


@pytest.mark.parametrize("name", ["absent.nc", "absent.toml", "escape-mop"])
def test_so_is_a_missing_source(folder, name):
    assert_refused(cli("explore", name, "--no-browser"), name)


def test_so_is_a_missing_extra():
    script = "import sys, dvsweep.cli; sys.modules['bokeh'] = None; dvsweep.cli.main()"
    command = [sys.executable, "-c", script, "explore", "escape-map"]
    assert_refused(subprocess.run(command, capture_output=True, text=True), 'pip install "bokeh>=')


def test_ctrl_c_ends_it_in_a_line():
    with served("escape-map", stderr=subprocess.PIPE) as server:
        assert status_for(server, "/") == 200  # which sets it solving
        server.send_signal(signal.SIGINT)
        told = [line for line in server.stderr if "compiling" not in line]
        assert (server.wait(10), told) == (130, ["stopped\n"])
