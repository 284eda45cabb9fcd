"""Roland's System Exclusive protocol, and what device files say about each instrument."""
