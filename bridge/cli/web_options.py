"""The stage page's options, for `run` and `demo`."""

import contextlib
from typing import TYPE_CHECKING

import click

from bridge.faults import BridgeError, Say, ignore
from bridge.live.runner import Runner

if TYPE_CHECKING:
    from bridge.web.access import Access


def _access(_context: click.Context, _option: click.Parameter, text: str | None) -> "Access | None":
    if text is None:
        return None
    from bridge.web.access import Access

    try:
        return Access.at(text)
    except BridgeError as error:
        raise click.BadParameter(str(error)) from None


web_option = click.option("--web", is_flag=True, help="Serve the stage page to a browser on this machine.")
web_at_option = click.option(
    "--web-at",
    metavar="[ADDRESS:]PORT",
    callback=_access,
    help="Serve the stage page here. 0.0.0.0:8303 lets a phone in, by a link with a token.",
)
web_edit_option = click.option(
    "--web-edit", is_flag=True, help="Let a phone that has the page's link edit the mapping too."
)


def page_for(
    runner: "Runner", web: bool, web_at: "Access | None", on_ready: Say = ignore, web_edit: bool = False
) -> contextlib.AbstractContextManager[None]:
    if not (web or web_at or web_edit):
        return contextlib.nullcontext()
    from bridge.web.access import Access
    from bridge.web.page import stage_page

    return stage_page(runner, (web_at or Access())._replace(others_edit=web_edit), on_ready)
