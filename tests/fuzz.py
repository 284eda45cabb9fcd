"""Fuzz one parser: `pip install atheris`, then `python -m tests.fuzz mapping -max_total_time=120`."""

import functools
import sys
import tempfile
from pathlib import Path


def main():
    import atheris

    with atheris.instrument_imports(include=["bridge"]):
        from bridge import faults

        faults.suggest = lambda *_: "no suggestion"  # looking for near names would take nearly all the time
        from bridge.devices.device import Device
        from tests import parsers

    Device.names = functools.cache(Device.names)
    parser, corpus = getattr(parsers, sys.argv[1]), Path(tempfile.mkdtemp(prefix="fuzz-"))
    for number, seed in enumerate(parsers.SEEDS[parser]):
        (corpus / str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={corpus}/", *sys.argv[2:]], parser)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
