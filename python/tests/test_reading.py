"""Stored runs, in the package and in xarray alone."""

import shutil

import numpy as np
import pytest
import xarray as xr
from conftest import ROOT

import xpoint

AXES = "xyz"
REFINED = {"domain.refine.x": "1 + 3*exp(-(x - 1)^2)", "domain.boundary": "outflow"}


@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("cells, order", [((16,), 4), ((12, 6), 3), ((24, 4, 2), 2)])
def test_plain_xarray_converges(box, cells, order, refined):
    shape = ["", "*(1 + y)", "*(1 + y)*(2 - z)"][len(cells) - 1]
    errors = []
    for factor in (1, 2):
        settings = {"derived.f": f"sin(2*x){shape}", "output.fields": ["f"]}
        grid = (factor * cells[0], *cells[1:])
        run = box(grid, {**settings, **(REFINED if refined else {})}, order=order)
        with xr.open_dataset(run.path / "snapshot-00000.vtkhdf") as data:
            across = (1 + data.get("y", 0)) * (2 - data.z if "z" in data else 1)
            slope = data.f.differentiate("x", edge_order=2) - 2 * np.cos(2 * data.x) * across
            points = xr.DataArray(np.linspace(0, 2, 201), dims="x")
            between = data.f.interp(x=points) - np.sin(2 * points) * across
            integral = data.f.integrate("x") - (1 - np.cos(4)) / 2 * across
            errors.append([float(abs(each).max()) for each in (slope, between, integral)])
    assert np.all(np.log2(np.divide(*errors)) > 1.7)


@pytest.mark.parametrize(
    "case, cells, more",
    [
        ("brio-wu", 40, {"domain.refine.x": "2 + x"}),
        ("gem", (8, 6), {"domain.refine.y": "1 + 2*sech(y)"}),
        ("gem-3d", (3, 4, 2), {}),
    ],
)
@pytest.mark.filterwarnings("ignore::xpoint.XpointWarning")
def test_integrals_are_the_historys(case, cells, more):
    settings = {**more, "history.current": "integral(jz + p_ion)", "derived.own": "jz + p_ion"}
    run = xpoint.run(case, cells=cells, set=settings, t_end=0.05, backend="reference")
    last = run.history.iloc[-1]
    assert run.integrate("own")[-1] == pytest.approx(last.current, rel=1e-13)
    assert run.integrate("rho_ion*lorentz_ion")[-1] == pytest.approx(last.mass_ion, rel=1e-13)
    # The cells now differ at their faces, and the manual's sum is exact all the same.
    with xr.open_dataset(max(run.path.glob("snapshot-*"))) as data:
        total = data.own
        for axis in data.own.dims:
            total = total * data[f"weight_{axis}"]
        assert float(total.sum()) == pytest.approx(last.current, rel=1e-13)


def test_polynomials_are_exact_on_a_refined_grid(box):
    settings = {"derived.f": "x^3*y^2 + t*z", "time.end": 0.02, "output.snapshot_every": 0.01}
    run = box((5, 2, 1), {**REFINED, **settings}, order=4)
    f = run.fields.f
    assert f.dims == ("t", "z", "y", "x") and list(f.t) == [0, 0.01, 0.02]
    assert np.ptp(np.diff(f.x)) < 1e-14
    assert abs(f - (f.x**3 * f.y**2 + f.t * f.z)).max() < 1e-11
    assert abs(run.ddx("f") - 3 * f.x**2 * f.y**2).max() < 1e-10
    assert abs(run.ddz("f") - f.t).max() < 1e-11
    assert f.sel(t=0.01, x=1, y=1.5, z=1) == pytest.approx(2.26)
    line = run.resample("f", x=[1.9, 0.3], y=2, z=0.5).isel(t=[2, 0])
    assert line.values == pytest.approx(4 * np.array([1.9, 0.3]) ** 3 + [[0.01], [0]])
    assert run.integrate("f").values == pytest.approx(36 + 3 * run.times)
    with pytest.raises(xpoint.InputError, match="x must lie from 0 to 2"):
        run.resample("f", x=2.1)
    with pytest.raises(xpoint.InputError, match='unknown name "rho"'):
        run.integrate("rho")


def test_only_the_selected_times_are_read(box):
    path = box((4,), {"time.end": 0.2, "output.snapshot_every": 0.1}).path
    (path / "snapshot-00001.vtkhdf").write_text("damaged")
    density = xpoint.open(path).fields.rho_ion
    assert density.sel(t=[0, 0.2]).values == pytest.approx(1)
    with pytest.raises(xpoint.InputError, match="snapshot-00001"):
        density.load()


def test_a_field_that_was_added_in_mid_run_has_all_times(box):
    run = xpoint.resume(box((4,)), t_end=0.1, set={"derived.f": "t + rho_ion"}, progress=False)
    assert run.fields.f.sel(x=1).values == pytest.approx([1, 1.1])


def test_slices_and_yt(box):
    settings = {"derived.f": "x + 10*y*z", "output.slices.wall": {"at": "y=1.1", "fields": ["f"]}}
    run = box((2, 3, 2), settings)
    wall = run.slices["wall"].fields.f
    assert wall.dims == ("t", "z", "x") and wall.y == 1.1
    assert abs(wall - (wall.x + 11 * wall.z)).max() < 1e-13
    everywhere = run.to_yt(fields=["f"]).all_data()
    x, y, z = (everywhere["index", axis].value for axis in AXES)
    assert everywhere["stream", "f"].value == pytest.approx(x + 10 * y * z)
    assert float(everywhere["index", "cell_volume"].value.sum()) == pytest.approx(6)


@pytest.mark.parametrize("name", ["format-1", "format-2", "format-4"])
def test_every_format_opens(name):
    shutil.copytree(ROOT / "tests" / "fixtures" / name, name)
    run = xpoint.open(name)
    # By is one period of a cosine.
    by = run.fields.by.isel(t=0)
    assert float((by**2).integrate("x")) == pytest.approx(0.5, abs=0.01)
    assert abs(run.ddx("by")).max() == pytest.approx(2 * np.pi, rel=0.05)
    assert abs(run.integrate("by")) < 1e-6
    assert run.case["format"] == 1


def test_a_stored_sweep_opens():
    sweep = xpoint.open(ROOT / "tests" / "fixtures" / "format-2-sweep")
    assert sweep.settings == [{"define.r": 30}]
    assert sweep.history.mass_ion[30].iloc[-1] == sweep.table.mass_ion[0]
    with pytest.raises(xpoint.InputError, match="no snapshot yet"):
        sweep[0].field("bx")
