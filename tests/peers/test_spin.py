"""SPIN decides our checks from the Promela that we write."""

import os
import re
from pathlib import Path
from random import Random

import pytest

from product import CRITERIA, MODELS, ROOT, checks, name_of, run, stats, translate
from random_nets import random_formula, random_net

CHECKS = [
    pytest.param(model, check["name"], check["verdict"], id=f"{name_of(model)}:{check['name']}")
    for model in MODELS
    for check in checks(model, "--under", "justness")
]
RANDOM_CASES = int(os.environ.get("RANDOM_CASES", "16"))


def search(model: Path, folder: Path, *options: str) -> str:
    """The report of SPIN's verifier."""
    translate(model, folder / "net.pml", "--to", "promela", *options)
    run("spin", "-a", "net.pml", cwd=folder)
    run("gcc", "-w", "-DNOREDUCE", "-o", "pan", "pan.c", cwd=folder)
    goal = "-a" if options else "-E"
    return run(folder / "pan", goal, "-n", "-w20", "-m1000000", cwd=folder).stdout


def holds(model: Path, folder: Path, *options: str) -> bool:
    report = search(model, folder, *options)
    if "errors: 0" in report:
        assert not re.search("too small|not completed", report), report
        return True
    # The assertions in a claim speak of the formula. Any other says that the net is not safe.
    assert re.search(r"acceptance cycle|assertion violated.*(holds|round|!\(1\))", report), report
    return False


def test_both_outcomes_are_tried() -> None:
    assert {"holds", "violated"} <= {str(case.values[2]) for case in CHECKS}


@pytest.mark.parametrize(("model", "name", "ours"), CHECKS)
def test_every_check_under_justness(model: Path, name: str, ours: str, tmp_path: Path) -> None:
    assert holds(model, tmp_path, "--only", name, "--under", "justness") == (ours != "violated")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("always (a implies always not b)", False),
        ("not (not a until b)", True),
        ("always eventually a", True),
    ],
)
def test_a_cutoff_excuses_all_but_a_bad_prefix(
    formula: str, expected: bool, tmp_path: Path
) -> None:
    model = tmp_path / "model.ccss"
    model.write_text("init a.b.cutoff; nonblocking a, b;")
    assert (checks(model, "--formula", formula)[0]["verdict"] != "violated") == expected
    assert holds(model, tmp_path, "--formula", formula) == expected


@pytest.mark.parametrize("seed", range(RANDOM_CASES))
def test_a_random_check_where_its_verdict_turns(seed: int, tmp_path: Path) -> None:
    """Takes the criteria in turn, and draws until one proves what the one before does not."""
    random, net = Random(seed), tmp_path / "net.pnml"
    first = seed % len(CRITERIA)
    while True:
        net.write_text(random_net(random))
        formulas = [random_formula(random) for _ in range(20)]
        table = checks(net, "--under", "all", *(f"--formula={text}" for text in formulas))
        verdicts = [check["verdict"] != "violated" for check in table]
        rows = [verdicts[at : at + len(CRITERIA)] for at in range(0, len(table), len(CRITERIA))]
        expected = [index >= first for index in range(len(CRITERIA))]
        if expected in rows:
            break
    formula = formulas[rows.index(expected)]
    for index in range(max(first - 1, 0), first + 1):
        theirs = holds(net, tmp_path, "--formula", formula, "--under", CRITERIA[index])
        assert theirs == expected[index], f"{formula} under {CRITERIA[index]}"


@pytest.mark.parametrize(
    "model", [ROOT / "models/bakery.ccss", ROOT / "tests/export/data/names.pnml"], ids=name_of
)
def test_without_a_check_the_states_are_the_markings(model: Path, tmp_path: Path) -> None:
    stored = re.findall(r"(\d+) states, stored", search(model, tmp_path))
    assert stored == [str(stats(model)["markings"])]
