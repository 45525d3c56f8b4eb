"""[data], from files that numpy, h5py, netCDF4 and xarray write."""

import subprocess
import sys
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

import xpoint
from xpoint.command import program

# Whole numbers, which every type holds exactly, indexed [z, y, x].
VALUES = np.random.default_rng(1).integers(0, 100, (4, 7, 11))
CENTRES = {
    name: (np.arange(count) + 0.5) * side / count
    for name, count, side in zip("zyx", VALUES.shape, (1, 3, 2))
}


def netcdf(path, format="NETCDF4", type="f8", time=False, attributes={}, unlimited="", **storage):
    with netCDF4.Dataset(path, "w", format=format) as file:
        names = ["time"] * time + list("zyx")
        for name, count in zip(names, [None] * time + list(VALUES.shape)):
            file.createDimension(name, None if name == unlimited else count)
        for name in unlimited:
            file.createVariable(name, "f8", [name])[:] = CENTRES[name]
        variable = file.createVariable("n", type, names, **storage)
        variable.setncatts(attributes)
        variable[:] = VALUES[None] if time else VALUES


def write_all():
    """Each field's entry in [data]."""
    entries = {}
    for type in ["<f8", ">f8", "<f4", ">f4", "u1", ">i2", "<i4", ">i8", "<u8"]:
        name = type.replace("<", "little_").replace(">", "big_")
        np.save(f"{name}.npy", VALUES.astype(type))
        entries[f"npy_{name}"] = {"file": f"{name}.npy"}
        with h5py.File("all.h5", "a") as file:
            file[f"group/{name}"] = VALUES.astype(type)
        entries[f"h5_{name}"] = {"file": "all.h5", "name": f"/group/{name}"}
    np.save("fortran.npy", np.asfortranarray(VALUES.astype(">f4")))
    with h5py.File("gzip.h5", "w", userblock_size=512) as file:
        packing = {"compression": "gzip", "shuffle": True, "fletcher32": True}
        file.create_dataset("any", data=VALUES.astype(">f4"), chunks=(3, 2, 5), **packing)
    netcdf("zlib.nc", type=">f4", zlib=True, endian="big", time=True)
    netcdf("packed.nc", type="i2", attributes={"scale_factor": 0.5, "add_offset": 20.0})
    netcdf("classic.nc", "NETCDF3_CLASSIC", "f4", time=True)
    netcdf("records.nc", "NETCDF3_64BIT_OFFSET", "i2", unlimited="z")
    turned = xr.DataArray(VALUES, CENTRES, list("zyx"), "n").transpose(*"xzy")[:, :, ::-1]
    turned.to_netcdf("turned.nc")
    others = "fortran.npy gzip.h5 zlib.nc packed.nc classic.nc records.nc turned.nc".split()
    return {**entries, **{Path(file).stem: {"file": file} for file in others}}


# On the second grid the arrays have more points than there are nodes.
@pytest.mark.parametrize("cells", [(11, 7, 4), (3, 2, 1)])
def test_every_form_gives_the_same_field(box, cells):
    entries = write_all()
    settings = {"output.fields": [f"of_{name}" for name in entries]}
    for name, entry in entries.items():
        settings |= {f"data.{name}": entry, f"derived.of_{name}": name}
    fields = box(cells, settings).fields.isel(t=0).to_array().values
    assert len(fields) == 25
    assert abs(fields - fields[0]).max() < 1e-12
    if cells == (11, 7, 4):
        assert fields[0, 1::2, 1::2, 1::2] == pytest.approx(VALUES, abs=1e-12)


def hdf5(**datasets):
    with h5py.File("bad", "w") as file:
        for name, values in datasets.items():
            file[name] = values


def npy(values):
    with open("bad", "wb") as file:
        np.save(file, values)


def lzf():
    with h5py.File("bad", "w") as file:
        file.create_dataset("n", data=np.ones((40, 40)), compression="lzf")


def masked():
    with netCDF4.Dataset("bad", "w") as file:
        file.createDimension("x", 4)
        file.createVariable("n", "f4", ["x"])[:2] = 1


def cut_short():
    npy(np.ones((9, 9)))
    Path("bad").write_bytes(Path("bad").read_bytes()[:-8])


@pytest.mark.parametrize(
    "write, message",
    [
        (lambda: npy(np.ones((2, 3, 4))), r"bad has the shape \(2, 3, 4\).* indexed \[y, x\]"),
        (lambda: npy(np.asfortranarray([[1, 2, 3], [4, 5, np.inf]])), r"bad has an inf.*\[1, 2\]"),
        (lambda: npy(np.ones((3, 3), complex)), 'bad holds values of type "<c16"'),
        (lambda: hdf5(a=[[1]], b=[[2]]), "bad holds 2 arrays, among them .a., .b."),
        (lambda: hdf5(n=[[1, np.nan], [1, 1]]), r'"n" in bad has NaN .*\[0, 1\]'),
        (lambda: hdf5(n=[[b"a"]]), '"n" in bad holds values of type'),
        (
            lambda: xr.DataArray([1, 2], {"x": [0.1, 0.2]}, ["x"], "n").to_netcdf("bad"),
            "does not cover the domain's 0 to 2",
        ),
        (lzf, 'bad is compressed by the plugin "lzf".* gzip'),
        (masked, r"missing value at the index \[2\]"),
        (cut_short, "bad is cut short"),
        (lambda: Path("bad").write_text("1, 2, 3\n4, 5, 6\n"), "bad is not an .npy, HDF5"),
    ],
)
def test_bad_files_are_named_with_the_cause(box, write, message):
    write()
    with pytest.raises(xpoint.InputError, match=f"data.n: .*{message}"):
        box((2, 2), {"field.bz": "n"}, data={"n": "bad"})
    assert not Path("runs").exists()


@pytest.mark.parametrize("kind", ["npy", "h5"])
def test_a_large_array_takes_little_memory(box, kind):
    count = 512
    x = (np.arange(count) + 0.5) / count
    plane = np.add.outer(3 * x, 2 * x)
    with h5py.File("large.h5", "w") as file:
        shape = (count,) * 3
        if kind == "npy":
            array = np.lib.format.open_memmap("large.npy", "w+", "f4", shape)
        else:
            array = file.create_dataset("n", shape, "f4", chunks=(8, 64, 64))
        for k in range(0, count, 8):
            array[k : k + 8] = np.add.outer(x[k : k + 8], plane)
        del array
    sides = ["domain.y=[0,3]", "domain.z=[0,1]", "domain.cells=[4,4,4]", "domain.boundary=wall"]
    settings = [*sides, f"data.n.file=large.{kind}", "ion.p=1 + n"]
    command = [*program(), "check", "box.toml", *(f"--set={each}" for each in settings)]
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    printed = subprocess.check_output([sys.executable, "-c", measure, *command], text=True)
    Path(f"large.{kind}").unlink()
    unit = 1 if sys.platform == "darwin" else 1024
    # As f64 the array has 1024 MiB.
    assert int(printed.split()[-1]) * unit < 320 * 2**20
