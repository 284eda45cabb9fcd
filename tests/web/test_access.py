import socket
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from bridge.cli import cli
from bridge.web import access
from bridge.web.access import Access
from tests.programs import midi_bridge
from tests.web.stage import demo, status_of

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec_WebSocket_Version": "13",
    "Sec_WebSocket_Key": "dGhlIHNhbXBsZSBub25jZQ==",
}


@pytest.mark.parametrize("at", ["0", "0.0.0.0:0"])
def test_host_origin_and_token_are_checked(at):
    with demo(at) as bridge:
        link = bridge.link
        address = urlsplit(link)
        own, live = f"http://{address.netloc}", address.path + "live"
        assert status_of(link) == status_of(link, Host=f"localhost:{address.port}") == 200
        assert status_of(link, live, Origin=own, **UPGRADE) == 101
        assert status_of(link, live, **UPGRADE) == 403
        for host in "evil.example", "127.0.0.1.evil.example", "localhost:1@evil.example", "":
            assert status_of(link, Host=host) == 403
            assert status_of(link, live, Host=host, Origin=f"http://{host}", **UPGRADE) == 403
        for origin in "http://evil.example", "null", "http://127.0.0.1:1", own + ".evil.example":
            assert status_of(link, live, Origin=origin, **UPGRADE) == 403
        for name in "../access.py", "..%2Fdoor.py", "access.py":
            assert status_of(link, address.path + name) == 404
        if at != "0":
            for path in "/", "/stage.js", "/live", address.path[:-2] + "/", "/%FF%C3%A9/":
                assert status_of(link, path, Origin=own, **UPGRADE) == 403


def test_a_token_is_made_for_the_network_alone_and_is_new_each_time():
    assert Access.at("9000") == Access.at("localhost:9000") == Access("127.0.0.1", 9000, "")
    tokens = {Access.at(text).token for text in ("0.0.0.0:9000", "0.0.0.0:9000", "192.168.1.5:9000")}
    assert len(tokens) == 3 and min(map(len, tokens)) >= 22


def test_the_greeting_has_a_link_for_each_network_and_a_code(monkeypatch):
    monkeypatch.setattr(access, "network_addresses", lambda: ["192.168.1.5", "10.0.0.2"])
    first, second, *code, _ = Access("0.0.0.0", 8303, "secret").greeting()
    assert first == "stage page: http://192.168.1.5:8303/secret/"
    assert second == "stage page: http://10.0.0.2:8303/secret/"
    assert len(code) > 12 and set("".join(code)) == set(" ▀▄█")


@pytest.mark.parametrize("text", ["", "phone", "70000", ":8303", "example.com:80", "0.0.0.0", "-1"])
def test_a_bad_address_is_a_usage_error_that_says_what_to_write(text):
    result = CliRunner().invoke(cli, ["demo", "--web-at", text])
    assert result.exit_code == 2 and "0.0.0.0:8303" in result.output


def test_a_busy_port_is_passed_over_unless_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        monkeypatch.setattr(access, "_USUAL_PORT", port)
        with Access().listen() as other:
            assert other.getsockname()[0] == "127.0.0.1" and other.getsockname()[1] != port
        with midi_bridge("demo", "--web-at", port) as bridge:
            assert bridge.wait() == 1
    assert "it is in use" in bridge.text and "Traceback" not in bridge.text
