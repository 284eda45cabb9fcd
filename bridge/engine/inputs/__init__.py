"""From bytes to controls: what each incoming message moves."""
