import pytest
from playwright.sync_api import expect
from pythonosc.osc_message_builder import build_msg

from tests.tablet import Tablet, free_udp_port
from tests.waiting import wait_for
from tests.web.browser import SCREENS, fader, fits
from tests.web.stage import link_of, serving

RIG = """# My rig
ports:
  knobs: {midi: knobs}  # no rule listens to it yet
  tb3:   {midi: TB-3, device: tb-3}
  foot:  {midi: pedals}
rules:
  - {from: foot cc 11, to: tb3 resonance}  # swell
"""
HOSTILE = "<img src onerror>: [#"


def start(studio, path, text):
    path.write_text(text, "utf-8")
    synth = studio.run("emulate", "tb-3", "--backend", "jack")
    synth.wait_for_text("Emulating")
    return synth, studio.run("run", path, "--backend", "jack", "--web-at", "0")


def press(page, name):
    page.get_by_role("button", name=name).click()


def says(page, words):
    expect(page.locator("#said")).to_contain_text(words)
    expect(page.locator("#said")).to_be_in_viewport()


def begin_a_rule(page):
    press(page, "Add a rule")
    expect(page.locator("#move")).to_contain_text("Move a control")


@pytest.mark.parametrize("screen", SCREENS)
def test_a_rule_is_added_played_changed_deleted_and_undone(studio, visit, tmp_path, screen):
    knobs, path = studio.source("knobs"), tmp_path / "rig.yaml"
    synth, bridge = start(studio, path, RIG)
    page = visit(link_of(bridge), screen)
    expect(page.locator("#ports .unused")).to_contain_text("knobs")
    assert not knobs.connected
    press(page, "Edit")
    expect(page.locator(".rule .words")).to_have_text(["foot cc 11 moves tb3 resonance"])

    begin_a_rule(page)
    wait_for(lambda: knobs.connected)
    knobs.send(*(f"B0 4A {value:02X}" for value in range(20, 60, 4)))
    expect(page.locator("#control")).to_contain_text("knobs ch 1 cc 74 is a knob or fader")
    page.fill("#target", "tb3 cutoff")
    expect(page.locator("#targets span", has_not_text="cutoff")).to_have_count(0)
    expect(page.locator("#targets span").first).to_have_text("tb3 cutoff")
    assert fits(page, screen)
    page.locator("#targets button").first.click()
    says(page, "Play it now")
    knobs.send("B0 4A 7F")
    synth.wait_for_text("cutoff = 255")

    page.get_by_label("to", exact=True).fill("999")
    press(page, "Apply")
    says(page, "999 is out of range")
    page.get_by_label("to", exact=True).fill("200")
    press(page, "Swap")
    page.get_by_label("Curve").select_option("exp")
    press(page, "Apply")
    expect(page.locator(".details").last).to_have_text("from 200 to 0, slow at first")
    added = RIG + "  - {from: knobs ch 1 cc 74, to: tb3 cutoff, range: [200, 0], curve: exp}\n"
    assert path.read_text("utf-8") == added
    knobs.send("B0 4A 00")
    synth.wait_for_text("cutoff = 200")
    assert fits(page, screen)

    press(page, "Delete rule")
    says(page, "Deleted")
    assert path.read_text("utf-8") == RIG
    press(page, "Undo")
    says(page, "Undone")
    assert path.read_text("utf-8") == added

    page.fill("#scene-name", HOSTILE)
    press(page, "Save")
    says(page, f"Saved the scene '{HOSTILE}'")
    knobs.send("B0 4A 7F")
    synth.wait_for_text("cutoff = 0")
    press(page, "Play")
    press(page, HOSTILE)
    wait_for(lambda: synth.text.count("cutoff = 200") == 2)
    assert page.locator("main img").count() == 0
    assert "complaint" not in synth.text


def test_an_unused_input_is_open_only_while_the_edit_view_is(studio, visit, tmp_path):
    knobs = studio.source("knobs")
    (path := tmp_path / "rig.yaml").write_text("ports: {knobs: {midi: knobs}, gone: {midi: gone}}", "utf-8")
    page = visit(link_of(studio.run("run", path, "--backend", "jack", "--web-at", "0")))
    press(page, "Edit")
    wait_for(lambda: knobs.connected)
    expect(page.locator("#ports .missing")).to_contain_text("no MIDI input matches 'gone'")
    press(page, "Play")
    wait_for(lambda: not knobs.connected)
    expect(page.locator("#ports .unused")).to_have_count(2)


def test_an_osc_control_and_a_file_that_is_changed_elsewhere(visit, tmp_path):
    port, tablet, path = free_udp_port(), Tablet(), tmp_path / "rig.yaml"
    path.write_text(f"ports: {{pad: {{osc: '127.0.0.1:{port}'}}}}\nscenes: {{a: {{}}, b: {{}}}}\n", "utf-8")
    with serving("run", path, "--web-at", "0") as bridge:
        page = visit(bridge.link)
        press(page, "Edit")
        expect(page.locator("#more-rules")).to_have_text("There are no rules yet.")
        begin_a_rule(page)
        for value in 1.0, 0.0:
            tablet.send(build_msg("/<u>go", [value]).dgram, port)
        press(page, "scene b")
        expect(page.locator(".rule .words")).to_have_text(["pad /<u>go chooses scene b"])
        tablet.send(build_msg("/<u>go", [1.0]).dgram, port)
        bridge.wait_for_text("scene: b")
        assert page.locator("u").count() == 0

        expect(page.locator(".rule form")).to_be_visible()
        path.write_text(text := path.read_text("utf-8") + "  - {from: pad /stop, to: panic}\n", "utf-8")
        says(page, "changed elsewhere")
        expect(page.locator(".rule form")).to_have_count(0)
        press(page, "OK")
        press(page, "Undo")
        says(page, "changed meanwhile")
        assert path.read_text("utf-8") == text
        page.fill("#find-rule", "PANIC")
        expect(page.locator(".rule .words")).to_have_text(["pad /stop sets off panic"])
    tablet.close()


def test_a_page_that_may_not_edit_lists_the_rules_and_says_how_to_allow_it(visit, tmp_path):
    def as_from_a_phone(socket):
        server = socket.connect_to_server()
        server.on_message(lambda text: socket.send(text.replace('"mayEdit": true', '"mayEdit": false')))

    ports = f"ports: {{pad: {{osc: '127.0.0.1:{free_udp_port()}'}}}}\n"
    (path := tmp_path / "rig.yaml").write_text(ports + "rules: [{from: pad /stop, to: panic}]", "utf-8")
    with serving("run", path, "--web-at", "0") as bridge:
        page = visit(bridge.link, "phone")
        page.route_web_socket("**/live", as_from_a_phone)
        page.reload()
        press(page, "Edit")
        expect(page.locator(".rule .words")).to_have_text(["pad /stop sets off panic"])
        expect(page.get_by_text("--web-edit")).to_be_visible()
        expect(page.locator("main button:visible")).to_have_count(0)


DEAD = """
ports:
  knobs: {midi: knobs}
  tb3:   {midi: TB-3, device: tb-3}
  drums: {midi: TD-17, device: td-17}
  synth: {midi: Moog}
rules:
  - {from: knobs cc 1, to: tb3 cutoff, takeover: pickup}
  - {from: knobs cc 2, to: synth cc 7}
  - {from: knobs cc 3, to: drums kit.volume}
"""


@pytest.mark.parametrize("screen", SCREENS)
def test_ports_and_controls_say_why_nothing_happens(studio, visit, tmp_path, screen):
    knobs, _ = studio.source("knobs"), studio.instrument("TD-17")
    _, bridge = start(studio, tmp_path / "rig.yaml", DEAD)
    page = visit(link_of(bridge), screen)
    expect(page.locator("#ports .state")).to_have_text(["connected", "answers", "silent", "missing"])
    cutoff = fader(page, "tb3 cutoff")
    expect(cutoff.locator(".text")).not_to_have_text("unknown")

    knobs.send("B0 01 7F", "B0 02 10")
    expect(cutoff.locator(".why")).to_contain_text("knobs cc 1: move it down to pick up cutoff")
    expect(cutoff.locator(".why")).to_be_in_viewport()
    expect(page.locator("#dead .why")).to_have_text("knobs cc 2: synth is unplugged")
    expect(page.locator("#dead")).to_be_in_viewport()
    page.fill("#find", "volume")
    expect(page.locator("#dead")).to_contain_text("pick up cutoff")
    assert fits(page, screen)

    press(page, "Edit")
    expect(page.locator(".rule .why")).to_contain_text(["pick up cutoff", "synth is unplugged", ""])
    knobs.send("B0 01 00")
    expect(page.locator(".rule .why").first).to_be_hidden()
