import signal

import pytest
from click.testing import CliRunner

from bridge.cli import cli
from tests.commands import output, run
from tests.desk import mapping_of
from tests.drumming import is_hit, through
from tests.waiting import wait_for


def report_on(*arguments, input=None):
    return "\n".join(output("calibrate", *arguments, input=input))


def pasted(report, device="td-17"):
    block = report[report.index("    pads:") :]
    port = f"  drums:\n    midi: Drums\n    device: {device}\n{block}\n"
    return f"ports:\n{port}  daw: {{virtual: DAW}}\nrules:\n  - {{from: drums, to: daw}}\n"


def row(report, name):
    (line,) = (line for line in report.splitlines() if line.startswith(f"{name}  "))
    return [int(word) for word in line.removeprefix(name).partition("|")[0].split()]


def hits(note, velocities, start):
    return [(start + n / 2, bytes([0x99, note, velocity])) for n, velocity in enumerate(velocities)]


def calibrated(messages, *options):
    text = "".join(f"{time * 1000:.3f} kit {message.hex(' ')}\n" for time, message in sorted(messages))
    return report_on("-", *options, input=text)


def test_the_report_on_each_performance_is_true_and_its_block_loads(performances):
    for path, messages in performances.items():
        report = report_on(path)
        kicks = [message[2] for _, message in messages if is_hit(message) and message[1] == 36]
        travel = [message[2] for _, message in messages if message[:2] == b"\xb9\x04"]
        for name, values in ("kick", kicks), ("pedal position", travel):
            count, least, _, most = row(report, name)
            assert (count, least, most) == (len(values), min(values), max(values))
        positions = mapping_of(pasted(report)).ports["drums"].pedal.positions
        assert (positions[min(travel)], positions[max(travel)]) == (0, 127)
        assert positions[max(travel) - 1] < 127


def test_the_block_mends_the_faults_that_it_points_at():
    strokes = range(60, 128, 4)
    real = hits(36, strokes, 1) + hits(38, strokes, 20) + hits(48, strokes, 40) + hits(44, strokes, 60)
    real += hits(51, strokes, 80)
    false = hits(36, [v // 2 for v in strokes], 1.018) + hits(48, [v // 5 for v in strokes], 20.003)
    false += hits(46, [15] * 9, 59.97) + hits(46, [70] * 9, 60.005) + hits(51, [6, 9, 12], 95)
    report = calibrated(real + false)
    assert "double triggers on kick: 17 of its 34 hits" in report
    assert "crosstalk on tom1 from snare: 17 of its 34 hits" in report
    sent = through(pasted(report), sorted(real + false))
    assert [(time, message) for time, message in sent if is_hit(message)] == sorted(real)


def test_flams_and_hits_together_are_no_fault():
    played = hits(38, [30] * 9, 1) + hits(38, [110] * 9, 1.02) + hits(36, [80] * 9, 1.021)
    report = calibrated(played)
    assert "No sign of" in report and "moved too little" in report
    assert through(pasted(report), sorted(played)) == sorted(played)


def test_the_chart_puts_velocities_where_they_lie():
    report = calibrated(hits(36, [1, 64, 64, 127], 1))
    assert f"|▄{' ' * 15}█{' ' * 14}▄|" in report
    plain = CliRunner(charset="cp1252").invoke(cli, ["calibrate", "-"], input="1 kit 99 24 7F").stdout
    assert f"|{' ' * 31}@|" in plain


def test_a_trembling_pedal_that_misses_its_ends():
    moves = [*range(8, 50), *[50, 49] * 10, *range(50, 85)]
    report = calibrated([(n / 100, bytes([0xB9, 4, value])) for n, value in enumerate(moves)])
    assert report.endswith("    pedal:\n      input: [8, 84]\n      jitter: 2")


def test_a_weak_pad_gets_a_curve_that_reaches_the_top():
    report = calibrated(hits(36, range(30, 65), 1))
    setting = report.split("give it '")[1].split("'")[0]
    text = pasted(f"    pads: {{kick: {{{setting}}}}}")
    assert through(text, hits(36, [64], 1)) == hits(36, [127], 1)


def test_a_recording_of_a_whole_rig(tmp_path):
    (path := tmp_path / "night").write_text(
        "# a night\n1 ipad /1/fader1 0.5\n2 tb3 cutoff = 3\n3 keys 90 24 10\n4 keys 90 24 10\n"
        "5 td6 plug\n6 td6 99 29 64 1F 50\n7 td6 pad kick = 90\n8 td6 99 3C 40  # no pad\n"
    )
    report = report_on(path, "--device", "td-6v")
    assert [row(report, name)[-1] for name in ("kick", "tom3.head", "tom4.head")] == [90, 100, 80]
    assert "Note 60 is no pad" in report
    assert mapping_of(pasted(report, "td-6v"))
    assert row(report_on(path, "--port", "keys"), "kick") == [2, 16, 16, 16]


@pytest.mark.parametrize(
    ("arguments", "text", "advice"),
    [
        (["gone.mid"], "", "gone.mid: there is no such file"),
        (["rig.yaml"], "", "looks like a mapping"),
        (["-"], "", "no drumming"),
        (["-", "--channel", "1"], "1 kit 99 24 40", "no drumming on channel 1"),
        (["-"], "1 kit 99 24 40\nnonsense", "standard input:2:"),
        (["-", "--port", "drums"], "1 kit 99 24 40", "choose from kit"),
        (["-"], "1 a 90 24 40\n1 b 91 24 40", "give --port"),
        (["-", "--device", "tb-3"], "", "has no pads"),
    ],
)
def test_bad_input(arguments, text, advice):
    result = run("calibrate", *arguments, input=text)
    assert (result.exit_code, result.stdout) == (1, "")
    assert advice in result.stderr


def test_live_playing_on_a_real_port(studio):
    studio.source("Keys")
    drums = studio.source("TD-6V")
    timed = studio.run("calibrate", "Keys", "--seconds", "0.1", "--backend", "jack")
    assert timed.wait() == 1 and "no drumming was heard" in timed.text
    calibrate = studio.run("calibrate", "--backend", "jack")
    calibrate.wait_for_text("Ctrl-C")
    wait_for(lambda: drums.connected)
    drums.send("99 1F 20", "99 1F 70", "B9 04 00", "B9 04 5A", "99 24 40")
    calibrate.wait_for_text("heard kick")
    assert calibrate.stop(signal.SIGINT) == 0
    report = "\n".join(calibrate.out)
    assert row(report, "tom4.head") == [2, 32, 32, 112]
    assert mapping_of(pasted(report, "td-6v")).ports["drums"].pedal.positions[90] == 127
