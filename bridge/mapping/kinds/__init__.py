"""One entry for each kind of endpoint. A module's `WORDS` are those that a typed word leads to."""
