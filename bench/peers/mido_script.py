"""What a user writes with mido and python-osc, as their documentation suggests."""

import sys

import mido
from pythonosc import dispatcher, osc_server, udp_client


def on_midi(message):
    if message.type != "control_change":
        synth.send(message)
    elif message.control == 74:
        value = round(message.value * 255 / 127)
        body = [0, 0x10, 0, 0, value >> 4, value & 15]
        synth.send(mido.Message("sysex", data=[0x41, 0x10, 0, 0, 0x7B, 0x12, *body, -sum(body) % 128]))
    else:
        tablet.send_message("/out", message.value / 127)


backend = mido.Backend("mido.backends.rtmidi/UNIX_JACK")
synth = backend.open_output(next(name for name in backend.get_output_names() if "TB-3" in name))
tablet = udp_client.SimpleUDPClient("127.0.0.1", int(sys.argv[2]))
knobs = backend.open_input(
    next(name for name in backend.get_input_names() if "knobs" in name), callback=on_midi
)
routes = dispatcher.Dispatcher()
routes.map("/in", lambda _, value: tablet.send_message("/out", value))
osc_server.BlockingOSCUDPServer(("127.0.0.1", int(sys.argv[1])), routes).serve_forever()
