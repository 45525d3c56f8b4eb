"""Starts runs and sweeps. The arguments are the command line's flags."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import h5py
import numpy as np
import xarray as xr

from .command import Progress, call
from .errors import InputError, XpointWarning
from .stored import Run, Sweep

Place = str | os.PathLike[str]
Cells = int | Sequence[int] | None


def run(
    case: Place,
    *,
    cells: Cells = None,
    set: Mapping[str, Any] | None = None,
    data: Mapping[str, Any] | None = None,
    progress: Progress = True,
    **flags: Any,
) -> Run:
    """Runs a built-in case or a case file, and opens the result.

    `data` maps names to arrays, DataArrays or paths. Any other keyword is a flag of `xpoint run`,
    such as t_end=20, backend="cpu", out="runs/mine" or force=True.
    """
    return Run(_launch(["run"], case, cells, set, data, progress, flags)["folder"])


def resume(
    run: Run | Place,
    *,
    cells: Cells = None,
    set: Mapping[str, Any] | None = None,
    data: Mapping[str, Any] | None = None,
    progress: Progress = True,
    **flags: Any,
) -> Run:
    """Goes on with a run, or branches off from it, as `xpoint resume` does."""
    path = run.path if isinstance(run, Run) else run
    return Run(_launch(["resume"], path, cells, set, data, progress, flags)["folder"])


def sweep(
    case: Place,
    vary: Mapping[str, Iterable[Any]],
    *,
    cells: Cells = None,
    set: Mapping[str, Any] | None = None,
    data: Mapping[str, Any] | None = None,
    progress: Progress = True,
    **flags: Any,
) -> Sweep:
    """Runs each combination of some keys' values. A run that fails draws a warning."""
    varied = [f"--vary={key}={','.join(map(_text, values))}" for key, values in vary.items()]
    result = _launch(["sweep", *varied], case, cells, set, data, progress, flags)
    for each in result["runs"]:
        if "error" in each:
            warnings.warn(f"{each['folder']}: {each['error']}", XpointWarning, stacklevel=2)
    return Sweep(result["folder"])


def _launch(
    words: list[str],
    target: Place,
    cells: Cells,
    settings: Mapping[str, Any] | None,
    data: Mapping[str, Any] | None,
    progress: Progress,
    flags: Mapping[str, Any],
) -> dict[str, Any]:
    grid = None if cells is None else "x".join(map(str, np.atleast_1d(cells)))
    given: dict[str, Any] = {"cells": grid, **flags}
    for name, value in given.items():
        if value is not None and value is not False:
            flag = f"--{name.replace('_', '-')}"
            words.append(flag if value is True else f"{flag}={_text(value)}")
    # The run keeps its own copy of each file.
    with TemporaryDirectory(prefix="xpoint-") as folder:
        for i, (name, values) in enumerate((data or {}).items()):
            if not name.isidentifier():
                raise InputError(f"{name!r} cannot be the name of a field.")
            path = _saved(values, Path(folder, str(i), name))
            # JSON's strings are TOML's too, and a # would start a comment.
            quoted = json.dumps(str(path), ensure_ascii=False).replace("#", "\\u0023")
            words.append(f"--set=data.{name}.file={quoted}")
        words += [f"--set={key}={_text(value)}" for key, value in (settings or {}).items()]
        return call([*words, "--", os.fspath(target)], progress)


def _text(value: Any) -> str:
    """As it would be typed after --set."""
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_item(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(_item, value)) + "]"
    return json.dumps(value)


def _item(value: Any) -> str:
    is_text = isinstance(value, str | os.PathLike)
    return json.dumps(_text(value), ensure_ascii=False) if is_text else _text(value)


def _saved(values: Any, stem: Path) -> Path:
    """The file of one field. A DataArray keeps its dimensions' names and coordinates."""
    if isinstance(values, str | os.PathLike):
        return Path(values)
    stem.parent.mkdir()
    if not isinstance(values, xr.DataArray):
        masked = np.ma.is_masked(values)
        array = values.astype(float).filled(np.nan) if masked else np.asarray(values)
        np.save(stem.with_suffix(".npy"), array)
        return stem.with_suffix(".npy")
    with h5py.File(stem.with_suffix(".h5"), "w") as file:
        dataset = file.create_dataset("values", data=values.values, track_times=False)
        for name, dimension in zip(map(str, values.dims), dataset.dims):
            dimension.label = name
            if name in values.coords:
                scale = file.create_dataset(name, data=values[name].values, track_times=False)
                scale.make_scale(name)
                dimension.attach_scale(scale)
    return stem.with_suffix(".h5")
