"""OSC ports, over UDP and TCP."""
