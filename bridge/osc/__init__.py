"""OSC as bytes: packets, address patterns and TCP framing."""
