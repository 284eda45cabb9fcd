"""Every setting that docs/drums.md prescribes loads."""

import re

from tests.desk import Desk, mapping_of
from tests.drumming import MAPPINGS, kit

PAGE = (MAPPINGS.parent / "docs/drums.md").read_text(encoding="utf-8")


def test_the_settings_for_each_symptom_load():
    table = PAGE.split("| symptom |")[1].split("\n\n")[0]
    settings = re.findall("`(.*?)`", table)
    assert len(settings) > 15
    for setting in settings:
        on_port = setting.startswith(("pads:", "pedal:"))
        assert mapping_of(kit(setting) if on_port else kit(rule=setting))


def test_the_example_map_file_works(tmp_path):
    (tmp_path / "my-kit.yaml").write_text(PAGE.split("# my-kit.yaml")[1].split("```")[0])
    desk = Desk(kit(rule="map: my-kit.yaml"), path=tmp_path / "set.yaml")
    assert desk.play("drums pad crash1.edge = 100").to("daw") == ["99 31 64"]
