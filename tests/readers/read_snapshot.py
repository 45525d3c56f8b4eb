"""Prints, as JSON, what h5py and VTK each find in a snapshot."""
import json
import sys

import h5py
from vtkmodules.vtkIOHDF import vtkHDFReader

path = sys.argv[1]
with h5py.File(path) as file:
    nodes = {name: file["nodes"][name][:].tolist() for name in file["nodes"]}
    attributes = {"time": float(file.attrs["time"]), "step": int(file.attrs["step"]), "case": file.attrs["case"]}

reader = vtkHDFReader()
reader.SetFileName(path)
reader.Update()
image = reader.GetOutput()
data = image.GetPointData()
count = image.GetNumberOfPoints()
arrays = [data.GetArray(i) for i in range(data.GetNumberOfArrays())]
json.dump(
    {
        **attributes,
        "nodes": nodes,
        "points": [image.GetPoint(i) for i in range(count)],
        "image": {array.GetName(): [array.GetValue(i) for i in range(count)] for array in arrays},
    },
    sys.stdout,
)
