from tests.waiting import wait_for


def emulate(studio, *arguments):
    emulator = studio.run("emulate", *arguments, "--backend", "jack")
    emulator.wait_for_text("Emulating")
    return emulator


def job(studio, *arguments, status=0):
    program = studio.run(*arguments, "--backend", "jack")
    assert program.wait() == status, program.text
    return program


def test_a_patch_is_saved_changed_and_put_back(studio, tmp_path):
    synth = emulate(studio, "tb-3")
    job(studio, "set", "tb-3", "distortion.type = Blues OD")
    job(studio, "backup", "tb-3", tmp_path / "patch.syx")
    job(studio, "set", "tb-3", "distortion.type = MUFF FUZZ")
    assert "confirms it" in job(studio, "restore", tmp_path / "patch.syx").text
    assert job(studio, "get", "tb-3", "distortion.type").out == ["distortion.type = Blues OD"]
    assert "give --port" in job(studio, "get", "td-17", "kit", status=1).text
    assert synth.stop() == 0
    assert "distortion.type = MUFF FUZZ" in synth.out


def test_a_drum_module_under_another_name_keeps_an_undo_file_and_complains(studio, state_folder):
    drums = emulate(studio, "td-17", "--name", "Stage left", "--firmware", "1.02")
    assert "confirms it" in job(studio, "set", "td-17", "kit.volume = -6", "--port", "stage").text
    [undo] = state_folder.glob("undo/*.syx")
    job(studio, "restore", undo, "--port", "stage")
    assert job(studio, "get", "td-17", "kit1.volume", "--port", "stage").out == ["kit1.volume = -INF"]

    editor = studio.source("editor")
    editor.connect(
        wait_for(lambda: [name for name in studio.port_names() if name.startswith("emulator:in:")])[0]
    )
    editor.send("F0 41 10 00 00 00 4B 12 00 00 00 00 01 00 F7")
    drums.wait_for_text("complaint: bad checksum at 00 00 00 00")


def test_a_sound_check_and_a_backup_of_a_synth_with_habits(studio, tmp_path):
    habits = [f"--habit={each}" for each in ("thru", "sensing", "silent=efx1", "buffer=128")]
    synth = emulate(studio, "tb-3", "--name", "UM-ONE", *habits)
    found = " ".join(job(studio, "doctor", "--report", tmp_path / "report.txt").text.split())
    for part in "device: tb-3}", "no answer for efx1", "THRU is on", "sends Active Sensing":
        assert part in found
    assert "MIDI system: jack" in (tmp_path / "report.txt").read_text()
    assert "not whole" in job(studio, "backup", "tb-3", tmp_path / "patch.syx", "--port", "UM-ONE").text
    assert synth.stop() == 0
