"""Graphviz renders our dot."""

import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from product import MODELS, ROOT, name_of, run, stats, translate


def render(model: Path, folder: Path) -> ET.Element:
    drawn = run("dot", "-Tsvg", translate(model, folder / "net.dot", "--to", "dot"))
    assert drawn.stderr == ""
    return ET.fromstring(drawn.stdout)


@pytest.mark.parametrize("model", MODELS, ids=name_of)
def test_every_node_is_drawn_and_every_read_arc_is_dashed(model: Path, tmp_path: Path) -> None:
    svg, ours = render(model, tmp_path), stats(model)
    assert len(svg.findall(".//{*}g[@class='node']")) == ours["places"] + ours["transitions"]
    assert len(svg.findall(".//{*}path[@stroke-dasharray]")) == ours["read_arcs"]


def test_a_name_is_drawn_as_it_is(tmp_path: Path) -> None:
    net = ROOT / "tests/export/data/names.pnml"
    name = ET.parse(net).findtext(".//transition/name/text", "")
    assert name.replace("\n", " ") in render(net, tmp_path).itertext()
