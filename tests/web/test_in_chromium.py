import signal
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from pythonosc.osc_message_builder import build_msg

from tests.tablet import Tablet, free_udp_port
from tests.waiting import wait_for
from tests.web.browser import SCREENS, fader, fits
from tests.web.stage import demo, link_of, serving

RIG = """
ports:
  knobs: {midi: knobs}
  drums: {midi: pads, device: td-17}
  tb3:   {midi: TB-3, device: tb-3}
  daw:   {midi: recorder}
rules:
  - {from: knobs cc 74, to: tb3 cutoff}
  - {from: drums, to: daw}
"""
HOSTILE = "<img src onerror>"


def drag(page, screen, target, start, end):
    """Between two fractions of its width, by finger or mouse."""
    box = target.bounding_box()
    points = [
        {"x": box["x"] + box["width"] * (start + (end - start) * n / 5), "y": box["y"] + 25} for n in range(6)
    ]
    if screen == "phone":
        glass = page.context.new_cdp_session(page)
        for kind, touches in [("Start", points[:1]), *(("Move", [p]) for p in points[1:]), ("End", [])]:
            glass.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
        return
    page.mouse.move(**points[0])
    page.mouse.down()
    page.mouse.move(**points[-1], steps=5)
    page.mouse.up()


@pytest.mark.parametrize("screen", SCREENS)
def test_on_real_ports_the_page_and_the_gear_follow_each_other(studio, visit, tmp_path, screen):
    (tmp_path / "rig.yaml").write_text(RIG)
    knobs, pads, daw = studio.source("knobs"), studio.source("pads"), studio.sink("recorder")
    synth = studio.run("emulate", "tb-3", "--backend", "jack")
    synth.wait_for_text("Emulating")
    bridge = studio.run("run", tmp_path / "rig.yaml", "--backend", "jack", "--web-at", "0")
    page = visit(link_of(bridge), screen)
    cutoff = fader(page, "tb3 cutoff")
    expect(page.locator("#ports .ready")).to_have_count(4)
    expect(cutoff.locator(".text")).not_to_have_text("unknown")

    knobs.send("B0 4A 7F")
    expect(cutoff.locator(".text")).to_have_text("255")
    expect(page.locator("#lines")).to_contain_text("knobs ch 1 cc 74 = 127")

    drag(page, screen, cutoff, 0.3, 0.3)  # a touch
    drag(page, screen, cutoff, 0.7, 0.5)
    synth.wait_for_text("cutoff = 204")  # a fifth of the way down
    expect(cutoff.locator(".text")).to_have_text("204")
    drag(page, screen, cutoff, 0.95, 0.05)
    expect(cutoff.locator(".text")).to_have_text("0")
    wait_for(lambda: synth.out[-1] == "cutoff = 0")

    pads.send("B9 04 5A", "99 26 63")
    expect(page.locator('.pad[data-key="drums snare"] b')).to_have_text("99")
    expect(page.locator(".pedal b")).to_have_text("90")
    page.click("#panic")
    wait_for(lambda: any(m[:2] == b"\x89\x26" or m == b"\x99\x26\0" for m in daw.messages))

    knobs.close()
    expect(page.locator("#ports .missing b")).to_have_text("knobs")
    assert fits(page, screen)
    assert "complaint" not in synth.text


def test_an_exposed_parameter_is_found_by_typing_and_played_by_keyboard(visit):
    with demo() as bridge:
        page = visit(bridge.link)
        expect(page.locator(".fader .label").first).to_have_text("cutoff")
        expect(page.locator(".fader")).to_have_count(11)  # demo.yaml names eleven
        expect(page.locator("#to-edit")).to_be_hidden()  # the demo has no file of the player's
        volume = fader(page, "tb3 volume")

        page.fill("#find", "VOL tb3")
        expect(volume).to_have_attribute("aria-disabled", "false")
        for key in "Home", "ArrowRight", "ArrowRight", "ArrowUp", "ArrowLeft":
            volume.press(key)
        expect(volume).to_have_attribute("aria-valuetext", "2")

        page.fill("#find", "saw.switch")
        switch = page.get_by_role("switch", name="tb3 saw.switch")
        switch.press("End")
        expect(switch.locator(".text")).to_have_text("ON")
        switch.press("Space")
        expect(switch.locator(".text")).to_have_text("OFF")

        page.fill("#find", "no such thing")
        expect(page.locator("#more")).to_have_text("No parameter has that in its name.")
        page.fill("#find", "")
        expect(page.locator(".fader")).to_have_count(13)  # the two that were moved stay in reach
        assert bridge.stop() == 0
    assert "had 0 complaints" in bridge.text


def osc_rig(path, port, *scenes):
    lines = [
        f'ports: {{"<b>pad": {{osc: "127.0.0.1:{port}"}}}}',
        "scenes:",
        *(f'  "{s}": {{}}' for s in scenes),
    ]
    path.write_text("\n".join(lines))
    return path


def test_scenes_faults_and_hostile_names(visit, tmp_path):
    port, long = free_udp_port(), "w" * 100
    mapping = osc_rig(tmp_path / "<u>rig.yaml", port, "__proto__", HOSTILE, long)
    with serving("run", "--web", mapping) as bridge:
        page = visit(bridge.link, "phone")
        expect(page.locator("#scene")).to_have_text("__proto__")
        page.get_by_role("button", name=HOSTILE).tap()
        expect(page.locator("#scene")).to_have_text(HOSTILE)
        page.tap("#next")
        bridge.wait_for_text(f"scene: {long}")

        tablet = Tablet()
        tablet.send(build_msg("/<script>", ["<img src=x onerror=alert(1)>\x1b"]).dgram, port)
        tablet.close()
        expect(page.locator("#lines")).to_contain_text("<img src=x onerror=alert(1)>")

        mapping.write_text(mapping.read_text() + f'\n"{HOSTILE}": 1')
        expect(page.locator("#faults li")).to_contain_text(HOSTILE)
        expect(page.locator("#title")).to_have_text("<u>rig")
        expect(page.locator("#ports b")).to_have_text("<b>pad")
        assert page.locator("main img, body script, u, b b").count() == 0
        assert "\x1b" not in page.inner_text("body")
        assert fits(page, "phone")

        osc_rig(mapping, port, "verse", "chorus")
        expect(page.locator("#scene-buttons button")).to_have_text(["verse", "chorus"])
        expect(page.locator("#faults")).to_be_hidden()


def test_it_shows_when_it_is_cut_off_and_comes_back_by_itself(visit, tmp_path):
    mapping = osc_rig(tmp_path / "rig.yaml", free_udp_port(), "verse", "chorus")
    with serving("run", mapping, "--web-at", "0") as bridge:
        page = visit(bridge.link)
        expect(page.locator("#link")).to_have_text("Live")
        bridge.process.send_signal(signal.SIGSTOP)  # the connection stays up, and nothing comes down it
        try:
            expect(page.locator("#cut-off")).to_contain_text("Cut off")
            expect(page.locator("#panic")).to_be_disabled()
        finally:
            bridge.process.send_signal(signal.SIGCONT)
        expect(page.locator("#link")).to_have_text("Live")
    expect(page.locator("#link")).to_have_text("Cut off")

    with serving("run", mapping, "--web-at", urlsplit(bridge.link).port, "--scene", "chorus"):
        expect(page.locator("#scene")).to_have_text("chorus")
        page.click("#previous")
        expect(page.locator("#scene")).to_have_text("verse")


def test_only_the_link_with_the_token_gets_in(visit, tmp_path):
    opens = """address => new Promise(done => {
        const socket = new WebSocket(address);
        socket.onopen = () => done(true);
        socket.onerror = () => done(false);
    })"""
    mapping = osc_rig(tmp_path / "rig.yaml", free_udp_port(), "verse")
    with serving("run", mapping, "--web-at", "0.0.0.0:0") as bridge, demo() as other:
        port, live = urlsplit(bridge.link).port, bridge.link.replace("http", "ws", 1) + "live"
        page = visit(bridge.link, "phone")
        expect(page.locator("#scene")).to_have_text("verse")

        stranger = visit(f"http://127.0.0.1:{port}/")
        expect(stranger.locator("body")).to_contain_text("no token")
        assert not stranger.evaluate(opens, f"ws://127.0.0.1:{port}/live")
        assert stranger.evaluate(opens, live)
        stranger.goto(other.link + "nothing")  # another origin, and a page with no policy of its own
        assert not stranger.evaluate(opens, live)

    with serving("run", mapping, "--web-at", f"0.0.0.0:{port}"):
        expect(page.locator("#cut-off")).to_contain_text("new link")


def test_a_port_shows_how_many_messages_it_has_dropped(visit, tmp_path):
    port, tablet = free_udp_port(), Tablet()
    with serving("run", osc_rig(tmp_path / "rig.yaml", port, "one"), "--web-at", "0") as bridge:
        page = visit(bridge.link, "phone")
        expect(page.locator("#ports .ready")).to_have_count(1)
        expect(page.locator("#ports .dropped")).to_be_hidden()
        for _ in range(3):
            tablet.send(b"no OSC", port)
        expect(page.locator("#ports .dropped")).to_have_text("3 dropped")
        assert fits(page, "phone")
    tablet.close()
