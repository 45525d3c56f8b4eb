"""The cells' polynomials along one axis."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]

INNER_NODES: dict[int, list[float]] = {2: [], 3: [0.0], 4: [-(0.2**0.5), 0.2**0.5]}
# Even points are at most this many times as many as the distinct nodes.
MOST_REFINEMENT = 16


@dataclass(frozen=True)
class Stencil:
    """For each of some points, the nodes that make its value, and their weights."""

    nodes: NDArray[np.intp]
    weights: Floats


class Cells:
    def __init__(self, name: str, coordinates: Floats, order: int) -> None:
        """`coordinates` are those of the Gauss-Lobatto nodes, with each inner face twice."""
        self.name = name
        self.order = order
        self.faces: Floats = np.append(coordinates[::order], coordinates[-1])
        self.widths: Floats = np.diff(self.faces)
        nodes = np.array([-1.0, *INNER_NODES[order], 1.0])
        # Column j has the coefficients of node j's Lagrange polynomial on [-1, 1].
        self._basis = np.linalg.inv(np.vander(nodes, increasing=True))

    def weights(self) -> Floats:
        """Each node's, in an integral."""
        integrals = [2 / (power + 1) * (power % 2 == 0) for power in range(self.order)]
        return np.outer(self.widths / 2, np.array(integrals) @ self._basis).ravel()

    def even_points(self) -> Floats:
        """From end to end, as dense as the nodes. On a refined axis, as the narrowest cell's."""
        low, high = self.faces[[0, -1]]
        cells = len(self.widths)
        finest = min((high - low) / self.widths.min(), MOST_REFINEMENT * cells)
        if finest > cells * (1 + 1e-6):
            # An even count has a point in the middle.
            cells = 2 * int(np.ceil(finest / 2))
        count = cells * (self.order - 1)
        steps = np.arange(count + 1)
        return np.asarray((low * (count - steps) + high * steps) / count)

    def stencil(self, points: Floats, derivative: int = 0) -> Stencil:
        """A point on a face takes the mean of the two cells."""
        low, high = self.faces[[0, -1]]
        slack = 1e-9 * self.widths.min() + 8 * np.spacing(max(-low, high))
        if not np.all((points >= low - slack) & (points <= high + slack)):
            raise InputError(f"{self.name} must lie from {low:g} to {high:g}.")
        sides = np.searchsorted(self.faces[1:-1], np.add.outer(points, [-slack, slack]))
        halves = self.widths[sides] / 2
        xi = (points[:, None] - self.faces[sides]) / halves - 1
        coefficients = polynomial.polyder(self._basis, derivative)
        weights = np.moveaxis(polynomial.polyval(xi, coefficients), 0, -1)
        shape = (len(points), 2 * self.order)
        return Stencil(
            (self.order * sides[..., None] + np.arange(self.order)).reshape(shape),
            (0.5 * weights / halves[..., None] ** derivative).reshape(shape),
        )


def interpolate(values: Floats, axis: int, stencil: Stencil) -> Floats:
    shape = [-1 if other == axis else 1 for other in range(values.ndim)]
    terms = (
        weights.reshape(shape) * np.take(values, nodes, axis)
        for nodes, weights in zip(stencil.nodes.T, stencil.weights.T)
    )
    return np.asarray(sum(terms))
