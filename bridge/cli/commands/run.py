import contextlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bridge.cli.dashboard import Console, writer_for
from bridge.cli.options import backend_option
from bridge.cli.web_options import page_for, web_at_option, web_edit_option, web_option
from bridge.files import guard
from bridge.live import priority, signals
from bridge.live.awake import kept_awake
from bridge.live.reloader import Reloader
from bridge.live.runner import Runner
from bridge.live.saved_state import saved_scene
from bridge.mapping.endpoints import Names

if TYPE_CHECKING:
    from bridge.web.access import Access


@click.command()
@click.argument("mapping", type=click.Path(path_type=Path))
@backend_option
@click.option("--scene", metavar="NAME", help="Start in this scene, and not the first.")
@click.option("--resume", is_flag=True, help="Start in the scene that this mapping was last in.")
@click.option("--monitor", is_flag=True, help="Print what comes in, which rule takes it and what goes out.")
@click.option(
    "--record", type=click.Path(path_type=Path), metavar="FILE", help="Keep all input, for 'simulate'."
)
@click.option("--no-priority", is_flag=True, help="Do not run ahead of other programs.")
@web_option
@web_at_option
@web_edit_option
def command(
    mapping: Path,
    backend: str | None,
    scene: str | None,
    resume: bool,
    monitor: bool,
    record: Path | None,
    no_priority: bool,
    web: bool,
    web_at: "Access | None",
    web_edit: bool,
) -> None:
    """Run a mapping, and reload it whenever it is saved."""
    if record:
        guard.check(record, guard.RECORDING)
    reloader = Reloader(mapping)
    loaded = reloader.load()
    scene = scene and Names({}, loaded.scenes).scene(scene)
    if resume and (last := saved_scene(mapping)) in loaded.scenes:
        scene = last
    console = Console(wants_view=not monitor)
    runner = Runner(loaded, console.say, backend, reloader, traced=bool(monitor or record))
    with signals.calling(runner.stop), console.showing(runner), contextlib.ExitStack() as stack:
        if record:
            from bridge.live.recorder import Recorder

            recorder = Recorder(record, runner.engine, console.say)
            stack.callback(recorder.close)
            runner.watchers.append(recorder.take)
        if monitor:
            from bridge.live.monitor_lines import MonitorLines

            stopped = "the monitor has stopped ({}), and the music goes on"
            out = writer_for(sys.stdout, lambda why: console.say(stopped.format(why)))
            stack.callback(out.close)
            runner.watchers.append(MonitorLines(runner, out.line).take)
        stack.enter_context(page_for(runner, web, web_at, web_edit=web_edit))
        runner.while_playing.append(kept_awake(console.say))
        if not no_priority:
            runner.while_playing.append(priority.raised(console.say))
        runner.run(scene)
