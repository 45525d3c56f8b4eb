"""Opens and starts xpoint's runs. All physics stays in xpoint itself. See docs/python.md."""

from .errors import DeviceError, InputError, SimulationError, XpointError, XpointWarning
from .launch import resume, run, sweep
from .series import Series
from .stored import Run, Sweep, open

__all__ = [
    "DeviceError",
    "InputError",
    "Run",
    "Series",
    "SimulationError",
    "Sweep",
    "XpointError",
    "XpointWarning",
    "open",
    "resume",
    "run",
    "sweep",
]
