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
_MESSAGES = 100_000


def mapping_text(rules):
    tb3 = "  tb3: {midi: TB-3, device: tb-3, pace: none}\n"
    return f"ports:\n{tb3}{desk_ports(rules)}rules:\n{desk_rules(rules)}"


def _load(path):
    """Milliseconds and megabytes, in a fresh process that has already met the instrument."""
    Engine(load_mapping(path, mapping_text(1)))
    before, start = gauges.private_mb(os.getpid()), time.process_time()
    engine = Engine(load_mapping(path))
    spent = time.process_time() - start
    return spent * 1000, gauges.private_mb(os.getpid()) - before, len(engine.mapping.rules)


def _cost(path, played):
    """Microseconds for each message, going round that many of its controls."""
    engine, sent = Engine(load_mapping(path)), []
    engine.plug_output("tb3", sent.append, 0)
    engine.start(0)
    knobs = [(engine.midi_handler(port), 0xAF + channel, cc) for port, channel, cc in controls(played)]
    turns = [
        (handle, [status, cc, n * 37 % 127])
        for n, (handle, status, cc) in zip(range(_MESSAGES), itertools.cycle(knobs))
    ]
    times = []
    for _ in range(7):
        sent.clear()
        start = time.process_time()
        for handle, message in turns:
            handle(message, 0.0)
        times.append(time.process_time() - start)
    return min(times) / len(sent) * 1e6


def measure(run):
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for size in SIZES:
            path = run.file("scale.yaml", mapping_text(size))
            load, memory, rules = min(fresh.submit(_load, path).result() for _ in range(3))
            costs = [fresh.submit(_cost, path, played).result() for played in (SIZES[0], size)]
            rows.append([f"{rules:,}", path.stat().st_size / 1000, *costs, load, memory])
    table(["Rules", "file, kB", "µs, ten knobs in use", "µs, all in use", "load, ms", "memory, MB"], rows)
    least, *_, large, most = rows
    run.at_most("a message among 10,000 rules", most[2] / least[2], 1.25, " times its cost among 10")
    for what, column in ("load time", 4), ("memory", 5):
        growth = most[column] / large[column] / (most[1] / large[1])
        run.at_most(f"{what} from 1,000 to 10,000 rules", growth, 1.25, " times the file's growth")
