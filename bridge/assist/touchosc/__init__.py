"""Making and reading TouchOSC layouts."""
