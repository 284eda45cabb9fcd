from tests.desk import PORTS, Desk, tb3

FADER = "- {from: ipad /f, to: tb3 decay}\n- {from: knobs cc 1, to: tb3 decay}"


def test_a_fader_follows_other_controls_and_the_instrument():
    desk = Desk(FADER)
    assert desk.opening == ['ipad /f/name "decay"']
    assert desk.play("knobs cc 1 = 127").to("ipad") == ["/f 1.0", '/f/text "127"']
    assert desk.play("tb3 decay = 0") == ["ipad /f 0.0", 'ipad /f/text "0"']


def test_a_surface_is_not_sent_its_own_move():
    assert Desk(FADER).play("ipad /f 0.3", 1000).to("ipad") == ['/f/text "38"']


def test_a_change_under_the_finger_waits_for_it():
    sent = Desk(FADER).play("ipad /f 0.3", "knobs cc 1 = 127", 500, gap=30)
    assert sent.times[sent.index("ipad /f 1.0")] == 2100


def test_the_rate_is_bounded_and_the_last_value_shown():
    sent = Desk(FADER).play(*(f"knobs cc 1 = {n}" for n in range(128)), 100, gap=1)
    moves = [line for line in sent.to("ipad") if line.startswith("/f ")]
    assert len(moves) <= 8 and moves[-1] == "/f 1.0"


def test_an_xy_pad_gets_both_values_in_one_message():
    desk = Desk("""
    rules: [{from: ipad /xy 1, to: tb3 env-mod.x}, {from: ipad /xy 2, to: tb3 env-mod.y}]
    scenes: {one: {set: {tb3 env-mod.x: 0, tb3 env-mod.y: 255}}}
    """)
    assert [line for line in desk.opening.to("ipad") if line.startswith("/xy ")] == ["/xy 0.0 1.0"]


def test_a_radio_and_a_slots_label():
    desk = Desk("- {from: ipad /r, to: tb3 efx1.type, input: [0, 10]}\n- {from: ipad /s, to: tb3 efx1.slot3}")
    sent = desk.play("tb3 efx1.type = delay").to("ipad")
    assert "/r 8.0" in sent and '/s/name "efx1.delay.time"' in sent
    assert desk.play("ipad /r 5").to("tb3") == [tb3("00 20 20 00", "05")]


def test_a_control_shows_its_scenes_target():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene next}]
    scenes:
      one: {rules: [{from: ipad /f, to: tb3 decay}], set: {tb3 decay: 0, tb3 volume: 127}}
      two: {rules: [{from: ipad /f, to: tb3 volume}]}
    """)
    sent = desk.play("knobs cc 1 = 127").to("ipad")
    assert sent == ["/f 1.0", '/f/text "127"', '/f/name "volume"', '/f/caption "volume"']


def test_a_late_joiner_is_given_everything():
    desk = Desk(FADER)
    desk.play("ipad /f 1.0", 1000)
    assert desk.play("ipad /bridge/sync").to("ipad") == ["/f 1.0", '/f/text "127"', '/f/name "decay"']


def test_leds_and_motor_faders():
    desk = Desk("""
        - {from: knobs cc 1, to: tb3 decay, feedback: true}
        - {from: knobs note 36, to: tb3 distortion.switch, mode: toggle, feedback: true}
    """)
    assert desk.play("knobs ch 3 cc 1 = 5", 500).to("knobs") == []
    assert desk.play("tb3 decay = 9").to("knobs") == ["B2 01 09"]
    assert desk.play("knobs 90 24 7F 24 00", "knobs 90 24 7F 24 00").to("knobs") == ["90 24 7F", "90 24 00"]


def test_a_daws_own_change_comes_back():
    assert "/f 1.0" in Desk("- {from: ipad /f, to: daw cc 7}").play("daw cc 7 = 127").to("ipad")


def test_expose_and_patterns():
    desk = Desk(PORTS.replace('9000"}', '9000", expose: [tb3]}'), emulate=True)
    assert desk.play("ipad /tb3/env-mod/x 1.0").to("tb3") == [tb3("00 10 00 08", "0F 0F")]
    sent = desk.play("ipad /tb3/{saw,square}/switch 1")
    assert sent.to("tb3") == [tb3("00 20 00 00", "01"), tb3("00 20 00 02", "01")]
    assert "/tb3/saw/switch 1.0" in sent.to("ipad")
    assert desk.play("ipad /*/panic 1").to("tb3") == []


def test_a_control_that_a_reload_adds_is_shown_its_value():
    knob = "- {from: knobs cc 1, to: daw cc 7}\n"
    desk = Desk(knob)
    desk.play("knobs cc 1 = 127")
    assert "/g 1.0" in desk.reload(knob + "- {from: ipad /g, to: daw cc 7}").to("ipad")


def test_a_returning_controller_has_its_leds_lit_again():
    desk = Desk("- {from: knobs note 36, to: tb3 distortion.switch, mode: toggle, feedback: true}")
    desk.play("knobs 90 24 7F 24 00", "knobs unplug")
    assert desk.play("knobs plug").to("knobs") == ["90 24 7F"]


def test_of_two_tablets_each_is_shown_the_others_move():
    desk, spared = Desk(FADER), []
    desk.engine.plug_osc("ipad", lambda packet, but=None: spared.append((packet[:4], but)), 2)
    for tablet in "left", "right":
        desk.play(1000)
        spared.clear()
        desk.engine.osc_handler("ipad")("/f", [1.0], desk.simulation.now, tablet)
        desk.play(1000)
        assert [but for address, but in spared if address == b"/f\0\0"] == [tablet]


def test_of_buttons_that_each_set_a_value_only_the_present_one_is_lit():
    rule = "- {from: knobs cc %d, to: tb3 decay, value: %d, feedback: true}\n"
    desk = Desk(rule % (1, 10) + rule % (2, 20))
    assert desk.play("tb3 decay = 20").to("knobs") == ["B0 01 00", "B0 02 7F"]
