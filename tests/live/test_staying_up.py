"""Reloads and replugs, with the installed command."""

import itertools
import time

from tests.desk import tb3
from tests.live.stage import all_arrive, cutoff, falls_silent, heard, hears, osc, playing, sounding
from tests.tablet import free_udp_port
from tests.waiting import wait_for


def beside_the_drums(ports="", rules=""):
    return f"""
        ports: {{drums: {{midi: drums}}, daw: {{midi: daw}}, {ports}}}
        rules: [{{from: drums, to: daw}}, {rules}]
    """


def keys_to_synth(options=""):
    return beside_the_drums(
        "keys: {midi: keys}, synth: {midi: synth}", f"{{from: keys, to: synth, {options}}}"
    )


def test_50_reloads_of_every_kind_lose_nothing_and_leave_no_note_on(stage, studio):
    drums, keys = studio.source("drums", per_cycle=8), studio.source("keys", per_cycle=8)
    daw, synth, organ = studio.sink("daw"), studio.sink("synth"), studio.sink("organ")
    tablet, port, plain = studio.tablet(), free_udp_port(), "{from: keys, to: synth}"
    to_osc = f"keys: {{osc: '127.0.0.1:{port}'}}, synth: {{midi: synth}}"
    steps = [  # each with where it sounds, and on which channel
        (keys_to_synth("transpose: 12"), synth, 0),
        (
            beside_the_drums("piano: {midi: keys}, synth: {midi: synth}", "{from: piano, to: synth ch 2}"),
            synth,
            1,
        ),
        (beside_the_drums("keys: {midi: keys}, synth: {midi: organ}", plain), organ, 0),
        (
            beside_the_drums("keys: {midi: keys}, lead: {midi: synth}", "{from: keys, to: lead ch 3}"),
            synth,
            2,
        ),
        (keys_to_synth(), synth, 0),
        (beside_the_drums(to_osc, "{from: keys /pad, to: synth ch 4 note 60}"), synth, 3),
        (keys_to_synth("transpose: -5"), synth, 0),
        (beside_the_drums("keys: {midi: keys}, synth: {virtual: Lead}", plain), None, 0),
        (beside_the_drums(), None, 0),
        (keys_to_synth(), synth, 0),
    ]
    stage.run(keys_to_synth(), connections=4)
    with playing(drums, 9), playing(keys):
        for text, sink, channel in itertools.islice(itertools.cycle(steps), 50):
            stage.reload(text)
            tablet.send(osc("/pad", 1.0), port)
            if sink:
                wait_for(lambda s=sink, c=channel: c in dict(sounding(s.messages[-20:])), what=text)
            for other in {synth, organ} - {sink}:
                falls_silent(other)
    all_arrive(drums, daw)
    keys.drain()
    falls_silent(synth)
    stage.stop()


def test_any_way_of_saving_reloads_and_a_broken_file_keeps_the_old_rules(stage, studio):
    keys, synth, rig = studio.source("keys"), studio.sink("synth"), stage.path.with_name("rig.yaml")
    text = "ports: {keys: {midi: keys}, synth: {midi: synth}}\nrules: [{from: keys, to: synth ch %d}]\n"
    rig.write_text(text % 1)
    bridge, values = stage.run("include: [rig.yaml]\n", connections=2), itertools.count()
    keys.send("90 3C 64")

    def plays_on(channel):
        keys.send([0xB0, 1, value := next(values)])
        hears(synth, f"B{channel - 1:X} 01 {value:02X}")

    def by_rename(data):
        (draft := rig.with_name("draft")).write_text(data)
        draft.replace(rig)

    plays_on(1)
    waits = []
    for count, save in enumerate([rig.write_text, by_rename, rig.write_text], 1):
        saved = time.monotonic()
        save(text % (count + 1))
        bridge.wait_for_text("reloaded", count)
        waits.append(time.monotonic() - saved)
        plays_on(count + 1)
    assert min(waits) < 1
    for count, broken in enumerate([text.replace("to: synth", "to: snyth") % 9, text[:30], None], 1):
        rig.unlink() if broken is None else rig.write_text(broken)
        bridge.wait_for_text("the old rules are still running", count)
        plays_on(4)
    assert "rig.yaml:2:" in bridge.text and "snyth" in bridge.text
    rig.write_text(text % 5)
    bridge.wait_for_text("reloaded", 4)
    stage.write("")
    bridge.wait_for_text("the old rules are still running", 4)
    plays_on(5)
    assert sounding(synth.messages) == {(0, 60)}
    keys.send("80 3C 00")
    falls_silent(synth)


def test_from_nothing_connected_50_replugs_lose_nothing_and_leave_no_note_on(stage, studio):
    ports = "".join(f"keys{n}: {{midi: keys{n}}}, synth{n}: {{midi: synth{n}}}, " for n in range(5))
    rules = "".join(f"{{from: keys{n}, to: synth{n}}}, " for n in range(5))
    bridge = stage.run(beside_the_drums(ports, rules))
    bridge.wait_for_text("drums: ")
    drums, daw = studio.source("drums", per_cycle=8), studio.sink("daw")
    keys = [studio.source(f"keys{n}") for n in range(5)]
    synths = [studio.sink(f"synth{n}") for n in range(5)]
    bridge.wait_for_text("connected to", 12)
    with playing(drums, 9):
        for turn in range(10):
            for source, synth in zip(keys, synths, strict=True):
                source.send("B0 40 7F", f"90 {turn:02X} 64")
                wait_for(lambda s=synth, note=turn: sounding(s.messages) == {(0, note), (0, "sustain")})
            gear, make, name = (synths, studio.sink, "synth") if turn % 2 else (keys, studio.source, "keys")
            for n in range(5):
                gear[n].close()
                gear[n] = make(f"{name}{n}")
            bridge.wait_for_text("connected to", 17 + 5 * turn)
            for synth in synths:
                falls_silent(synth)
            for source in keys:
                source.send("B0 40 00", f"80 {turn:02X} 00")
    all_arrive(drums, daw)
    stage.stop()


def test_a_returning_instrument_is_given_the_latest_values_and_read_again(stage, studio):
    knobs, synth = studio.source("knobs"), studio.instrument("TB-3")
    mapping = """
        ports: {knobs: {midi: knobs}, tb3: {midi: TB-3, device: tb-3}}
        rules:
          - {from: knobs cc 74, to: tb3 cutoff}
          - {from: knobs cc 41, to: tb3 distortion.type, value: Blues OD}
          - {from: knobs cc 42, to: tb3 distortion.switch, mode: toggle}
          - {from: knobs note, to: tb3}
    """
    bridge = stage.run(mapping, "--monitor", connections=3)
    knobs.send("B0 29 7F", "B0 4A 00")
    hears(synth, cutoff(0))
    synth.close()
    bridge.wait_for_text("unplugged", 2)
    knobs.send("90 3C 64", "B0 4A 7F")
    bridge.wait_for_text("cc 74 = 127")
    synth = studio.instrument("TB-3")

    def requests():
        return [n for n, message in enumerate(heard(synth)) if message.startswith("F0 41 10 00 00 7B 11")]

    first = wait_for(requests)[0]
    assert {cutoff(255), tb3("00 20 10 01", "03")} <= set(heard(synth)[:first])
    assert cutoff(0) not in heard(synth) and not sounding(synth.messages)
