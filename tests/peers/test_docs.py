"""The commands in docs/cross-checks.md can be pasted, and print what the page says."""

import re
from pathlib import Path

import pytest

from product import BINARY, ROOT, SHARED, run

PAGE = (ROOT / "docs/cross-checks.md").read_text()
BLOCKS = re.findall(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", PAGE, re.DOTALL)


def test_the_page_has_commands() -> None:
    assert len(BLOCKS) >= 6


@pytest.mark.parametrize(("commands", "shown"), BLOCKS, ids=range(len(BLOCKS)))
def test_commands(commands: str, shown: str, tmp_path: Path) -> None:
    project = tmp_path / "project"
    project.mkdir()
    (project / "models").symlink_to(ROOT / "models")
    (tmp_path / "shared").symlink_to(SHARED)
    # Exit code 1 is a verdict.
    prelude = f"ccss2pnml() {{ '{BINARY}' \"$@\" || [ $? = 1 ]; }}\n"
    printed = run("bash", "-euo", "pipefail", "-c", prelude + commands, cwd=project).stdout
    assert printed == shown
