"""xpoint's messages, as Python raises them."""


class XpointError(Exception):
    """Its text is xpoint's own message."""


class InputError(XpointError, ValueError):
    """A case, a file or an argument is wrong."""


class SimulationError(XpointError):
    """The run failed, or an output could not be written."""


class DeviceError(XpointError):
    """There is no usable GPU."""


class XpointWarning(UserWarning):
    """A result may be wrong, or not what was meant."""
