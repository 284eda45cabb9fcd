import contextlib

import pytest

import bridge
from bridge.devices.emulator import Emulator
from bridge.devices.library import load_device
from bridge.devices.settings import Encoder, SettingLine
from bridge.devices.syx import writes_in
from bridge.mapping.loader import load_mapping
from tests.commands import Cable, run


@pytest.fixture
def snapshot(monkeypatch, tmp_path):
    """Runs the command with emulators by port, and checks that what it prints loads when pasted."""

    def take(text, emulators, *arguments):
        cables = {name: Cable(emulator) for name, emulator in emulators.items()}
        monkeypatch.setattr(
            "bridge.cli.commands.snapshot.line_to", lambda port, _: contextlib.nullcontext(cables[port.name])
        )
        (path := tmp_path / "rig.yaml").write_text(text)
        result = run("snapshot", path, *arguments)
        assert not any(cable.writes for cable in cables.values())
        scene = load_mapping(path, f"{text}\nscenes:\n  saved:\n{result.stdout}").scenes["saved"]
        result.values = [(str(setting.target), setting.value) for setting in scene.settings]
        return result

    return take


def instrument(name, *settings, **options):
    emulator = Emulator(load_device(name), **options)
    encoder = Encoder(emulator.device, unit=emulator.unit)
    for change in encoder.changes([SettingLine(*pair) for pair in settings], pytest.fail):
        for message in change.messages:
            emulator.receive(message, 0)
    return emulator


def rig(device, *targets):
    rules = ", ".join(f"{{from: k cc 1, to: x {target}}}" for target in targets)
    return f"ports: {{k: {{midi: nano}}, x: {{device: {device}}}}}\nrules: [{rules}]"


def test_what_the_mapping_uses_is_read_with_types_before_slots(snapshot):
    tb3 = instrument(
        "tb-3", ("efx1.type", "delay"), ("efx1.delay.time", "40"), ("distortion.type", "'60s FUZZ")
    )
    text = rig(
        "tb-3", "efx1.slot3", "efx1.delay.time", "distortion.type", "efx1.chorus.rate", "scatter.depth"
    )
    result = snapshot(text, {"x": tb3})
    assert result.exit_code == 0
    assert result.values == [
        ("x efx1.type", "DELAY"),
        ("x efx1.delay.time", "40 ms"),
        ("x distortion.type", "'60s FUZZ"),
    ]
    assert "left out efx1.chorus.rate: efx1.type is DELAY" in result.stderr
    assert "left out scatter.depth: the TB-3 never tells it" in result.stderr


def test_a_kit_comes_before_its_values(snapshot):
    drums = instrument("td-17", ("kit", "12"), ("kit.volume", "-6"), ("kit3.volume", "-3"))
    text = rig("td-17", "kit.volume")
    assert snapshot(text, {"x": drums}).values == [("x kit", "12"), ("x kit.volume", "-6 dB")]
    assert snapshot(text, {"x": drums}, "--kit", 3).values == [("x kit", "3"), ("x kit.volume", "-3 dB")]
    assert "out of range" in snapshot(text, {"x": drums}, "--kit", 300).stderr


def test_a_module_that_does_not_tell_its_kit_needs_it_named(snapshot):
    drums = {"x": instrument("td-6v", ("kit7.volume", "99"))}
    result = snapshot(rig("td-6v", "kit.volume"), drums)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "name it with --kit" in result.stderr
    assert ("x kit.volume", "99") in snapshot(rig("td-6v"), drums, "--all", "--kit", 7).values


@pytest.mark.parametrize(
    ("device", "dump", "least"), [("tb-3", "tb3-rias-space-lead.syx", 150), ("td-17", "td17-fw2.syx", 500)]
)
def test_a_real_sound_survives_the_trip_through_a_scene(snapshot, shared, tmp_path, device, dump, least):
    first, second = instrument(device), instrument(device)
    for message in writes_in(next((shared / "data").rglob(dump)), first.device, first.unit):
        first.receive(message, 0)
    result = snapshot(rig(device), {"x": first}, "--all")
    saved = result.values
    assert len(saved) > least
    assert snapshot(rig(device), {"x": second}, "--all").values != saved
    (path := tmp_path / "scene.yaml").write_text(f"{rig(device)}\nscenes:\n  saved:\n{result.stdout}")
    for line in bridge.simulate(path, "", emulate=True):
        second.receive(bytes.fromhex(line.partition("#")[0].split(maxsplit=2)[2]), 0)
    assert snapshot(rig(device), {"x": second}, "--all").values == saved


def test_one_silent_instrument_fails_the_job_but_not_the_others(snapshot):
    text = "ports: {a: {device: tb-3}, b: {device: td-17, id: 18}, piano: {device: fp-3}}"
    result = snapshot(text, {"a": instrument("tb-3"), "b": instrument("td-17")}, "--all")
    assert result.exit_code == 1
    assert {name[:2] for name, _ in result.values} == {"a "}
    assert "b: the TD-17 has device ID 17; add id: 17" in result.stderr
    assert "piano: the FP-3 never tells" in result.stderr
    assert snapshot(text, {"a": instrument("tb-3")}, "A", "--all").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [(["k"], "add 'device:'"), (["y"], "unknown port"), ([], "--all reads everything")],
)
def test_there_must_be_something_to_read(snapshot, arguments, advice):
    result = snapshot(rig("tb-3"), {}, *arguments)
    assert result.exit_code == 1
    assert advice in result.stderr
