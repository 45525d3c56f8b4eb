import os
from pathlib import Path

import pytest

import xpoint

ROOT = Path(__file__).parents[2]
os.environ["XPOINT_CLI"] = str(ROOT / "dist" / "cli.js")

BOX = """
[domain]
x = [0, 2]
cells = 8
[time]
end = 0
[ion]
charge_to_mass = 1
rho = 1
p = 1
[electron]
charge_to_mass = -1
rho = 1
p = 1
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    folder = tmp_path / "with space #1"
    folder.mkdir()
    monkeypatch.chdir(folder)


@pytest.fixture
def box():
    """Runs plasma at rest in [0, 2] × [0, 3] × [0, 1], to t = 0 unless told otherwise."""
    Path("box.toml").write_text(BOX)

    def run(cells, settings=None, **flags):
        sides = dict(zip(["domain.y", "domain.z"], [[0, 3], [0, 1]][: len(cells) - 1]))
        given = {**sides, **(settings or {})}
        flags = {"backend": "reference", "progress": False, **flags}
        return xpoint.run("box.toml", cells=cells, set=given, **flags)

    return run
