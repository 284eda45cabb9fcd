"""What a bigger mapping costs: for each message, and to load. It drives the engine with no ports."""

import itertools
import os
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from bench import gauges
from bench.material import controls, desk_ports, desk_rules
from bench.report import table
from bridge.engine.engine import Engine
from bridge.mapping.loader import load_mapping

SIZES = (10, 100, 1_000, 10_000)
_MESSAGES = 30_000


def mapping_text(rules):
    tb3 = "  tb3: {midi: TB-3, device: tb-3, pace: none}\n"
    return f"ports:\n{tb3}{desk_ports(rules)}rules:\n{desk_rules(rules)}"


def _load(path):
    """Milliseconds and megabytes, in a fresh process that has already met the instrument."""
    Engine(load_mapping(path, mapping_text(1)))
    before, start = gauges.private_mb(os.getpid()), time.process_time()
    engine = Engine(load_mapping(path))
    engine.start(0)
    return (time.process_time() - start) * 1000, gauges.private_mb(os.getpid()) - before


def _player(path, played):
    """Each call goes round that many of the mapping's controls, and gives the microseconds a message."""
    engine, sent = Engine(load_mapping(path)), []
    engine.plug_output("tb3", sent.append, 0)
    engine.start(0)
    knobs = [(engine.midi_handler(port), 0xAF + channel, cc) for port, channel, cc in controls(played)]
    turns = [
        (handle, [status, cc, n * 37 % 127])
        for n, (handle, status, cc) in zip(range(_MESSAGES), itertools.cycle(knobs))
    ]

    def play():
        sent.clear()
        start = time.process_time()
        for handle, message in turns:
            handle(message, 0.0)
        return (time.process_time() - start) / len(sent) * 1e6

    return play


def _best(jobs, rounds):
    """They take turns, since a machine's speed drifts."""
    return [min(each) for each in zip(*([job() for job in jobs] for _ in range(rounds)), strict=True)]


def measure(run):
    paths = {size: run.file(f"scale-{size}.yaml", mapping_text(size)) for size in SIZES}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        loads = _best([lambda path=path: fresh.submit(_load, path).result() for path in paths.values()], 4)
    costs = _best([_player(path, played) for size, path in paths.items() for played in (SIZES[0], size)], 20)
    rows = [
        [f"{size:,}", path.stat().st_size / 1000, *costs[2 * n : 2 * n + 2], *loads[n]]
        for n, (size, path) in enumerate(paths.items())
    ]
    table(["Rules", "file, kB", "µs, ten knobs in use", "µs, all in use", "load, ms", "memory, MB"], rows)
    least, *_, large, most = rows
    run.at_most("a message among 10,000 rules", most[2] / least[2], 1.25, " times its cost among 10")
    for what, column in ("load time", 4), ("memory", 5):
        growth = most[column] / large[column] / (most[1] / large[1])
        run.at_most(f"{what} from 1,000 to 10,000 rules", growth, 1.25, " times the file's growth")
