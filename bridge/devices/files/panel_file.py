"""Reading a device file's `panel`."""

import functools

from bridge import limits
from bridge.devices.device import KIT, Device
from bridge.devices.panel import RUN, Entry, PanelPage
from bridge.faults import BridgeError, Faults, Place, quoted, suggest
from bridge.files.fields import Fields, items_of, text_of
from bridge.files.nodes import Node, Table
from bridge.files.words import fold


class PanelReader:
    def __init__(self, nodes: list[Node], faults: Faults) -> None:
        self._faults = faults
        self._named: list[tuple[Entry, tuple[str, ...], Place]] = []
        self._count = 0
        self.pages: list[PanelPage] = []
        for node in nodes:
            if self._count <= limits.DEVICE_PARAMETERS:
                with faults.at(node.place):
                    self.pages.append(self._page(Fields(node, ("page", "under", "each", "sections"), faults)))

    def _page(self, own: Fields) -> PanelPage:
        title, under = own.need("page", str, "filter"), own.get("under", str, "")
        each = tuple(fold(text_of(item)) for item in own.items("each"))
        if each and "*" not in title + under:
            raise BridgeError("every copy of this page would have one name; put a * in 'page' or 'under'")
        if "sections" not in own and own.sound:
            raise BridgeError("'sections' is missing; add it, as in 'sections: {filter: [cutoff]}'")
        self._spend(len(each) * len(own.pairs("sections")))
        sections = {
            key.text: [self._entry(item, each) for item in items_of(node)]
            for key, node in own.pairs("sections")
        }
        return PanelPage(title, under, each, sections)

    def _entry(self, node: Node, each: tuple[str, ...]) -> Entry:
        if isinstance(node, Table) and len(node.pairs) == 1:
            entry = Entry(fold(node.pairs[0][0].text), text_of(node.pairs[0][1]))
        else:
            entry = Entry(fold(text_of(node)))
        run = RUN.search(entry.name)
        length = int(run[2]) - int(run[1]) + 1 if run else 1
        if length < 1:
            raise BridgeError(f"{quoted(entry.name)} counts down; put the lower number first", node.place)
        self._spend(length * max(len(each), 1))
        self._named.append((entry, each, node.place))
        return entry

    def _spend(self, count: int) -> None:
        self._count += count
        if self._count > limits.DEVICE_PARAMETERS:
            raise BridgeError(f"the panel has over {limits.DEVICE_PARAMETERS:,} controls; leave some out")

    def check(self, device: Device) -> None:
        """A name need not be in every firmware, or in every copy of its page: not all pads have a rim."""

        @functools.cache
        def of_any_firmware() -> set[str]:
            areas = ("", device.facts.blocks), (f"{KIT}.", device.kits.blocks if device.kits else [])
            return {
                start + b.full_name(name)
                for start, blocks in areas
                for b in blocks
                for name in b.layout.named
            }

        def exists(name: str) -> bool:
            return bool(device.get(name)) or name in of_any_firmware()

        for entry, each, place in self._named:
            lacking = ([n for n, _ in entry.spelt_out(word) if not exists(n)] for word in each or ("*",))
            if (first := next(lacking)) and all(lacking):
                advice = suggest(first[0], device.names(), "name one of this file's parameters")
                self._faults.add(BridgeError(f"there is no parameter {quoted(first[0])}; {advice}", place))
                return  # as looking for a likely name is slow
