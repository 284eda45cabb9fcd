"""What a player sees once the bridge has filled a layout in, from emulated instruments."""

import shutil

import pytest

from bridge.assist.touchosc.pages import arrange
from bridge.assist.touchosc.widgets import exposed_widgets
from bridge.devices.library import load_device
from tests import ROOT
from tests.assist.touchosc.app import App
from tests.assist.touchosc.picture import SOUND, html_of, playing
from tests.desk import Desk, mapping_of, tb3

DEVICES = ["tb-3", "td-17", "td-6v", "fp-3"]
EXPOSED = "ports: {x: {midi: X, device: '%s'}, ipad: {osc: '127.0.0.1:8000', reply: 9000, expose: x}}\n"


def app_for(device, more=""):
    app = App(Desk(EXPOSED % device + more, emulate=True))
    app.sync()
    return app


def texts(app, *path):
    held = [app.values[control.id] for control in app.pages()[path].children]
    return [each["text"] for each in held if "text" in each]


def test_slots_take_the_names_and_units_of_the_present_effect():
    app = playing(SOUND)
    assert app.column("/tb3/cutoff") == ("cutoff", "96", False)
    assert app.column("/tb3/efx1/slot1") == ("switch", "ON", False)
    assert app.column("/tb3/efx1/slot4") == ("tap time", "75 %", False)
    assert app.column("/tb3/efx1/slot8") == ("hf damp", "-6 dB", False)
    assert app.column("/tb3/efx1/slot11")[::2] == ("", True)
    assert app.senders["/tb3/efx1/slot1"][0].control_type == "BUTTON"

    app.touch("/tb3/efx1/type", x=10)
    app.touch("/tb3/efx1/slot11", x=1)
    assert app.column("/tb3/efx1/slot11") == ("high gain", "20 dB", False)
    assert texts(app, "EFX1").count("EQ") == 4  # the choice, the value and the heading of each row

    app.touch("/tb3/efx1/type", x=0)
    assert {app.column(f"/tb3/efx1/slot{n}") for n in range(1, 13)} == {("", "", True)}


def test_a_tablet_that_joins_again_loses_the_names_of_an_older_effect():
    app = playing(SOUND)
    app.desk.play("ipad /tb3/efx1/type 0.0", 1000)  # while it was asleep
    assert app.column("/tb3/efx1/slot3")[::2] == ("time", False)
    app.sync()
    assert app.column("/tb3/efx1/slot3")[::2] == ("", True)


def test_captions_are_sent_only_where_and_when_a_meaning_changes():
    app = app_for("td-17")
    addresses = [line.split()[0] for line in app.play("ipad /bridge/sync", 20_000).to("ipad")]
    assert {each for each in addresses if each.endswith(("/caption", "/unused"))} <= set(app.listeners)
    assert "/x/kit/mfx/slot1/caption" in addresses
    moved = app.play("ipad /x/kit/mfx/slot2 1.0", 1000).to("ipad")
    assert moved and not [line for line in moved if "/caption" in line or "/unused" in line]


def test_a_control_takes_the_name_that_its_scene_gives_it():
    app = App(
        Desk("""
        scenes:
          one: {rules: [{from: ipad /f, to: tb3 saw.level}], set: {tb3 saw.level: 7}}
          two: {rules: [{from: ipad /f, to: tb3 distortion.drive}], set: {tb3 distortion.drive: 9}}
          three:
        """)
    )
    app.sync()
    assert app.column("/f") == ("saw level", "7", False)
    app.touch("/bridge/scene/two", x=1)
    assert app.column("/f") == ("distortion drive", "9", False)
    app.touch("/bridge/scene/three", x=1)
    assert app.column("/f") == ("", "", True)


def test_each_button_of_a_grid_selects_what_it_says():
    app = app_for("tb-3")
    for raw, label in reversed(load_device("tb-3").find("distortion.type").scale.labels.items()):
        app.press(label)
        assert app.desk.emulators["x"].value("distortion.type") == raw
        assert texts(app, "distortion").count(label) == 2
    app.desk.emulators["x"].receive(bytes.fromhex(tb3("00 20 10 01", "05")), app.desk.simulation.now)
    app.play("x distortion.type = Natural OD", 1000)
    app.press(label)
    assert app.desk.emulators["x"].value("distortion.type") == raw


def test_a_drummer_sees_the_kits_name_and_levels_first():
    app = app_for("td-17", "scenes: {a: , b: {set: {x kit.name: Big Room, x kit.snare.head.volume: -3.5}}}")
    app.touch("/bridge/scene/b", x=1)
    assert list(app.pages())[1] == ("play",)
    assert {"Big Room", "snare", "-3.5 dB"} <= set(texts(app, "play"))
    kit = app.senders["/x/kit"][0]
    assert kit.frame.h / (kit.get("responseFactor") / 100) >= 8 * 100


def test_a_tb3_opens_on_its_filter():
    app = app_for("tb-3")
    tabs = list(dict.fromkeys(path[0] for path in app.pages()))
    assert tabs[0] == "play" and tabs[3:8] == ["envelopes", "LFO", "distortion", "EFX1", "EFX2"]
    assert texts(app, "play")[:2] == ["FILTER", "cutoff"]


def test_rules_are_grouped_by_the_instruments_sections():
    app = App(Desk((ROOT / "mappings/touchosc-simple-to-tb-3.yaml").read_text("utf-8")))
    assert {"TB3 FILTER", "TB3 OSCILLATORS", "white noise"} <= set(texts(app, "page 1"))
    assert app.senders["/3/xy/x"][0] is app.senders["/3/xy/y"][0]


@pytest.mark.parametrize("device", DEVICES)
def test_a_built_in_panel_places_every_parameter_once(device):
    mapping = mapping_of(EXPOSED % device)

    def addresses(tab):
        if hasattr(tab, "tabs"):
            assert "more" not in [each.title for each in tab.tabs]
            return [address for each in tab.tabs for address in addresses(each)]
        panels = [*tab.tall, *(panel for row in tab.rows for panel in row)]
        return [widget.axes[0].address for panel in panels for widget in panel.widgets]

    wanted = [each.widget.axes[0].address for each in exposed_widgets(mapping, mapping.ports["ipad"])]
    assert sorted(addresses(arrange(mapping, mapping.ports["ipad"])[0])) == sorted(wanted)


@pytest.mark.parametrize(
    ("panel", "tabs"),
    [
        ("", ["main"]),
        ("panel: [{page: mix, sections: {volume: [part1..4.volume]}}]", ["mix", "more"]),
    ],
)
def test_what_no_panel_names_still_gets_a_control(tmp_path, panel, tabs):
    (path := tmp_path / "gs.yaml").write_text(
        (ROOT / "examples/gs-module.yaml").read_text("utf-8") + panel, "utf-8"
    )
    app = app_for(path)
    assert [page[0] for page in app.pages()][: len(tabs)] == tabs
    assert {f"/x/{name.replace('.', '/')}" for name in load_device(str(path)).names()} <= set(app.senders)


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    if not (path := shutil.which("chromium")):
        pytest.skip("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


CLIPPED = """others => [...document.querySelectorAll(".text")].flatMap(box => {
    const span = box.firstChild
    return (others[span.textContent] || [span.textContent]).filter(text => {
        span.textContent = text
        return span.offsetWidth > box.clientWidth || span.offsetHeight > box.clientHeight
    })
})"""


@pytest.mark.linux
@pytest.mark.parametrize("device", DEVICES)
def test_no_name_or_value_is_clipped(chromium, device):
    """Each label is given the longest names and values that it can show."""
    app, others = App(Desk(EXPOSED % device)), {}
    instrument = load_device(device)
    for address, listeners in app.listeners.items():
        name, _, kind = address.removeprefix("/x/").replace("/", ".").rpartition(".")
        if kind in ("text", "caption") and listeners[0][0].control_type == "TEXT":
            parameter = instrument.find(name)
            named = parameter.block.layout.named.values()
            slot = parameter.is_slot and parameter.field.slot
            fields = [f for each in named for f in each if f.type and f.slot == slot] or [parameter.field]
            values = {
                f.scale.show(r)
                for f in fields
                for r in [*f.scale.values[:1], *f.scale.values[-1:], *f.scale.labels]
            }
            names = {field.name.rpartition(".")[2].replace("-", " ") for field in fields}
            others[address] = sorted(values if kind == "text" else names, key=lambda t: (len(t), t))[-12:]
            for control, _ in listeners:
                app.values[control.id]["text"] = address
    page, clipped = chromium.new_page(), set()
    for path in app.pages():
        page.set_content(html_of(app, [path]))
        clipped.update(page.evaluate(CLIPPED, others))
    assert others and clipped == set()
