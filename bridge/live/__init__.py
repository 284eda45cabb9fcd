"""The running bridge: the only package with ports, sockets, threads and a clock."""
