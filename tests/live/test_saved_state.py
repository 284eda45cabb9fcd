"""What `run` writes: the scene, undo files, recordings and the monitor."""

import os
import textwrap

import pytest

from tests.live.stage import all_arrive, cutoff, heard, hears, osc
from tests.live.test_running import KEYS
from tests.programs import midi_bridge
from tests.tablet import Tablet, free_udp_port
from tests.waiting import wait_for

SCENES = """
    ports: {ipad: {osc: "127.0.0.1:%d", reply: "127.0.0.1:%d"}}
    rules: [{from: ipad /next, to: scene next}]
    scenes:
      intro: {rules: [{from: ipad /f, to: ipad /intro, feedback: false}]}
      café: {rules: [{from: ipad /f, to: ipad /cafe, feedback: false}]}
"""


def saved_scenes(folder):
    return [path.read_text("utf-8") for path in folder.glob("scenes/*.txt")]


def test_resume_comes_back_in_the_scene_after_a_kill(tmp_path, state_folder):
    """Over OSC, as a killed client stalls the studio's synchronous JACK server."""
    tablet, port, path = Tablet(), free_udp_port(), tmp_path / "set.yaml"
    path.write_text(textwrap.dedent(SCENES % (port, tablet.port)), "utf-8")
    with midi_bridge("run", path, "--resume") as bridge:
        bridge.wait_for_text("scene: intro")
        tablet.send(osc("/next", 1.0), port)
        wait_for(lambda: saved_scenes(state_folder) == ["café\n"])
        bridge.process.kill()
    with midi_bridge("run", path, "--resume", "--scene", "intro") as bridge:
        bridge.wait_for_text("scene: café")
        tablet.send(osc("/f", 1.0), port)
        wait_for(lambda: tablet.receive()[1] == osc("/cafe", 1.0))
        assert "intro" not in bridge.text
    with midi_bridge("run", path) as bridge:
        bridge.wait_for_text("scene: intro")
    tablet.close()


def test_a_state_folder_that_cannot_be_written_is_named_once_and_tried_again(tmp_path, state_folder):
    (path := tmp_path / "set.yaml").write_text(textwrap.dedent(SCENES % (free_udp_port(), free_udp_port())))
    state_folder.write_text("a file in the folder's place")
    with midi_bridge("run", path) as bridge:
        bridge.wait_for_text("is not saved")
        state_folder.unlink()
        wait_for(lambda: saved_scenes(state_folder) == ["intro\n"])
    assert bridge.text.count("is not saved") == 1


@pytest.mark.parametrize("habits", [(), ("late=80ms", "lost=10%", "thru", "sensing")], ids=["ideal", "real"])
def test_the_undo_file_puts_a_drum_module_back(stage, studio, state_folder, habits):
    knobs, drums = studio.source("knobs"), stage.emulate("td-17", *habits)
    stage.job("set", "td-17", "kit.volume = -6")
    [earlier] = state_folder.glob("undo/*.syx")
    mapping = """
        ports: {knobs: {midi: knobs}, drums: {midi: TD-17, device: td-17}}
        rules: [{from: knobs cc 7, to: drums kit.volume, range: [-20, 3]}]
    """
    bridge = stage.run(mapping, connections=3)

    def turned_up():  # nothing is sent until the module has told its kit
        knobs.send("B0 07 7F")
        return "volume = 3 dB" in drums.text

    wait_for(turned_up, what=lambda: f"the new volume in:\n{bridge.text}\n{drums.text}")
    stage.stop()
    [undo] = set(state_folder.glob("undo/*.syx")) - {earlier}
    assert str(undo) in bridge.text
    assert stage.job("get", "td-17", "kit.volume").out == ["kit.volume = 3 dB"]
    stage.job("restore", undo)
    assert stage.job("get", "td-17", "kit.volume").out == ["kit.volume = -6 dB"]


def test_a_recording_replays_to_the_same_output(stage, studio, tmp_path):
    keys, synth, tablet, port = studio.source("keys"), studio.sink("TB-3"), studio.tablet(), free_udp_port()
    mapping = f"""
        ports:
          keys: {{midi: keys}}
          pads: {{midi: pads}}
          ipad: {{osc: "127.0.0.1:{port}"}}
          tb3: {{midi: TB-3, device: tb-3, pace: none}}
          away: {{midi: away}}
        rules:
          - {{from: keys cc 74, to: tb3 cutoff}}
          - {{from: keys cc 59, to: scene next}}
          - {{from: ipad /f, to: tb3 cutoff}}
          - {{from: pads, to: [tb3, away]}}
        scenes:
          low: {{rules: [{{from: keys note, to: tb3, transpose: -12}}]}}
          high: {{set: {{tb3 cutoff: 7}}, rules: [{{from: keys note, to: tb3, transpose: 12}}]}}
    """
    (night := tmp_path / "night.txt").write_text("1.000 keys F8\n")
    bridge = stage.run(mapping, "--record", night)
    bridge.wait_for_text("scene: low")
    keys.send("90 3C 64", *(f"B0 4A {n:02X}" for n in range(0, 128, 9)), "B0 3B 7F", "80 3C 00")
    hears(synth, "81 30 00")
    tablet.send(osc("/f", 0.2), port)
    hears(synth, cutoff(51))
    pads = studio.source("pads")
    bridge.wait_for_text("connected to", 3)
    pads.send("90 24 50")
    hears(synth, "91 24 50")
    pads.close()
    hears(synth, "81 24 00")
    stage.stop()
    replay = midi_bridge("simulate", stage.path, night)
    assert replay.wait() == 0, replay.text
    lines = [line.partition("  #")[0].split(" ", 1)[1] for line in replay.out]
    requests = "tb3 F0 7E", "tb3 F0 41 10 00 00 7B 11"  # here the TB-3 is cabled one way
    assert [line for line in lines if not line.startswith(requests)] == [f"tb3 {m}" for m in heard(synth)]
    assert (tmp_path / "night.1.txt").read_text() == "1.000 keys F8\n" and "night.1.txt" in bridge.text


@pytest.mark.parametrize("pipe", ["closed", "never read", "never read, and non-blocking"])
def test_a_full_disk_and_a_dead_pipe_never_stop_the_routing(stage, studio, pipe):
    keys, synth = studio.source("keys", per_cycle=16), studio.sink("synth")
    reader, writer = os.pipe()
    os.set_blocking(writer, "non-blocking" not in pipe)
    bridge = stage.run(KEYS, "--monitor", "--record", "/dev/full", connections=2, stdout=writer)
    os.close(writer)
    if pipe == "closed":
        os.close(reader)
    notes = [[status, n % 128, 1 + n % 127] for n in range(1500) for status in (0x90, 0x80)]
    keys.send(*notes)  # their lines would fill a pipe three times
    all_arrive(keys, synth)
    bridge.wait_for_text("the recording has stopped (no space left on device)")
    keys.send(*notes[:100])
    all_arrive(keys, synth)
    stage.stop()
    assert bridge.text.count("the recording has stopped") == 1
    assert bridge.text.count("the monitor has stopped") == (pipe == "closed")
    if pipe != "closed":
        assert b"keys ch 1 note 0 = 1" in os.read(reader, 1000)
        os.close(reader)
