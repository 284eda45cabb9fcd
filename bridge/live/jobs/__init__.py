"""Jobs that use ports and need no engine: asking, backing up, timing and listening."""
