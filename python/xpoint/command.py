"""Calls xpoint's command line."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from .errors import DeviceError, InputError, SimulationError, XpointError, XpointWarning

ERRORS = {2: InputError, 3: DeviceError}
INTERRUPTED = 130
SCRIPTS = ["dist/cli.js", "node_modules/xpoint/dist/cli.js"]

Progress = bool | Callable[[str], object]


def program() -> list[str]:
    """That of XPOINT_CLI, or the nearest clone or npm install, or the one on the path."""
    given = os.environ.get("XPOINT_CLI")
    if given and not Path(given).is_file():
        raise XpointError(f"XPOINT_CLI is {given}, and there is no such file.")
    folders = [Path.cwd(), *Path.cwd().parents, *Path(__file__).parents]
    nearby = (folder / script for folder in folders for script in SCRIPTS)
    found: str | Path | None = given
    found = found or next((path for path in nearby if _is_xpoint(path)), None) or _on_path()
    if not found:
        raise XpointError(
            "xpoint's command line was not found. Work in its clone after `npm install`, "
            "or set XPOINT_CLI to the clone's dist/cli.js."
        )
    node = shutil.which("node")
    if not node:
        raise XpointError("xpoint needs Node.js, and there is no `node` on the path.")
    return [node, str(found)]


def _is_xpoint(script: Path) -> bool:
    try:
        manifest = json.loads((script.parent.parent / "package.json").read_bytes())
        return script.is_file() and bool(manifest["name"] == "xpoint")
    except (OSError, ValueError, KeyError):
        return False


def _on_path() -> Path | None:
    """The script behind npm's link, or on Windows its batch file, which would need a shell."""
    link = shutil.which("xpoint")
    scripts = [Path(link).resolve(), Path(link).parent / SCRIPTS[1]] if link else []
    return next((path for path in scripts if _is_xpoint(path)), None)


def call(words: Sequence[str], progress: Progress = False) -> dict[str, Any]:
    """Returns what the command prints with --json, and raises its error."""
    errors: list[str] = []
    cautions: list[str] = []

    def take(line: str) -> None:
        if line.startswith("Warning: "):
            cautions.append(line.removeprefix("Warning: "))
        if line.startswith("Error: "):
            errors.append(line.removeprefix("Error: "))
        elif callable(progress):
            progress(line)
        elif progress:
            print(line, file=sys.stderr, flush=True)

    with TemporaryFile() as output:
        # In a session of its own it gets one signal from a Ctrl-C, since a second would abort it.
        with subprocess.Popen(
            [*program(), words[0], "--json", *words[1:]],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                for line in process.stderr or []:
                    take(line.rstrip("\n"))
            except BaseException:
                # It stops with a checkpoint.
                process.terminate()
                process.communicate()
                raise
        output.seek(0)
        printed = output.read()

    for text in cautions:
        warnings.warn(text, XpointWarning, stacklevel=4)
    if process.returncode == INTERRUPTED:
        raise SimulationError("The run was stopped by a signal. xpoint.resume goes on with it.")
    try:
        result: dict[str, Any] = json.loads(printed)
    except ValueError:
        cause = errors[-1] if errors else f"it ended with the code {process.returncode}."
        raise SimulationError(f"xpoint gave no result: {cause}") from None
    if "error" in result:
        raise ERRORS.get(process.returncode, SimulationError)(result["error"])
    return result
