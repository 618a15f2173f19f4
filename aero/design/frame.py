"""A blade and its struts as Euler–Bernoulli beams in the plane through the shaft.

Each node moves outward, moves along the shaft and turns. Masses and loads are lumped at the nodes.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints
from aero.design.cross_section import CrossSections
from aero.rotor.material import Material

_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_ROD = np.array([[1, -1], [-1, 1]])
# Blocks of each element's matrix: for stretching, for moving across, and for bending.
_ALONG: Any = (..., *np.ix_([0, 3], [0, 3]))
_ACROSS: Any = (..., *np.ix_([1, 4], [1, 4]))
_BENT: Any = (..., *np.ix_([1, 2, 4, 5], [1, 2, 4, 5]))


class Member(NamedTuple):
    """A blade or a strut. Arrays run over its nodes, from the root or the bottom."""

    radius: Floats
    axial: Floats
    """Up a vertical shaft, or downwind along a horizontal one."""
    sections: CrossSections
    material: Material
    mass: Floats
    """In kg/m."""
    node: int = 0
    """Of a strut: the blade's node at which it ends."""

    @property
    def lengths(self) -> Floats:
        return np.hypot(np.diff(self.radius), np.diff(self.axial))

    def lumped(self, per_metre: Floats) -> Floats:
        """Each node's part of something that is spread along the member."""
        return per_metre * np.convolve(self.lengths, [0.5, 0.5])


class _Elements(NamedTuple):
    freedoms: Ints
    """The six of each element, by their number in the frame."""
    turn: Floats
    """From those to the element's own directions: along it, across it, and turning."""
    stiffness: Floats
    lengths: Floats


class Frame:
    """The stiffness of a blade with its struts. The shaft clamps each strut."""

    def __init__(self, members: Sequence[Member], held: Sequence[int], clamped: bool) -> None:
        """`members` start with the blade, whose nodes `held` cannot move.

        Where the blade is held or meets a strut it is hinged, unless `clamped`.
        """
        self.members, self.nodes, self.size = members, [], 0
        for member in members:
            self.nodes.append(self.size + np.arange(3 * member.radius.size).reshape(-1, 3))
            self.size += self.nodes[-1].size
        shared, fixed = slice(3 if clamped else 2), np.zeros(self.size, bool)
        fixed[self.nodes[0][[*held], shared]] = True
        for strut, nodes in zip(members[1:], self.nodes[1:], strict=True):
            fixed[nodes[0]] = fixed[nodes[-1, shared]] = True
            nodes[-1, shared] = self.nodes[0][strut.node, shared]
        self.free = np.flatnonzero(~fixed)
        self.elements = [_elements(*pair) for pair in zip(members, self.nodes, strict=True)]
        self.stiffness = self._assembled([each.stiffness for each in self.elements])
        masses = np.zeros((2, self.size))
        for member, nodes in zip(members, self.nodes, strict=True):
            masses[[0, 1], nodes[:, :2]] += member.lumped(member.mass)[:, None]
        self.masses = masses[:, self.free]
        """Of the freedoms that move outward, and of those that move along the shaft."""

    def internal_forces(
        self, loads: Sequence[Floats], speed: float = 0.0
    ) -> list[tuple[Floats, Floats]]:
        """Each member's tension and bending moment, over [time, element, end].

        `loads` are each member's, over [time, node, (outward, axial)]. An angular `speed` lets
        the tension from the spin carry part of them, as in a rope.
        """
        forces = np.zeros((len(loads[0]), self.size))
        for nodes, load in zip(self.nodes, loads, strict=True):
            forces[:, nodes[:, :2]] += load
        moved = np.zeros_like(forces)
        stiffness = self.stiffness + speed**2 * self._by_spin if speed else self.stiffness
        moved[:, self.free] = np.linalg.solve(stiffness, forces[:, self.free].T).T
        ends = [
            (each.stiffness @ each.turn @ moved.T[each.freedoms]).transpose(2, 0, 1)
            for each in self.elements
        ]
        return [(end[..., [0, 3]] * [-1, 1], end[..., [2, 5]] * [-1, 1]) for end in ends]

    def lowest_frequency(self, speeds: Floats, liquid_density: float) -> Floats:
        """Equation (M2): in Hz at these angular speeds; 0 where the spin bends it without limit."""
        from scipy.linalg import LinAlgError, eigh

        added = []
        for member, each in zip(self.members, self.elements, strict=True):
            plate = liquid_density * np.pi / 4 * _between(member.sections.chord**2)
            added.append(_across(plate * each.lengths / 2, np.eye(2)))
        mass = np.diag(self.masses.sum(axis=0)) + self._assembled(added)
        hertz, last = np.zeros(speeds.size), [self.free.size - 1] * 2
        for index, speed in enumerate(speeds):
            stiffness = self.stiffness + speed**2 * self._by_spin
            try:  # the inverse problem, as turning a node takes no mass
                (slowest,) = eigh(mass, stiffness, eigvals_only=True, subset_by_index=last)
            except LinAlgError:
                continue
            hertz[index] = 1 / (2 * np.pi * np.sqrt(slowest))
        return hertz

    @cached_property
    def _by_spin(self) -> Floats:
        """Over the speed squared: tension stiffens, and a mass that gives way pulls the harder."""
        pulls = [np.outer(m.lumped(m.mass) * m.radius, [1, 0])[None] for m in self.members]
        pairs = zip(self.internal_forces(pulls), self.elements, strict=True)
        taut = [_across(pull[0, :, 0] / each.lengths, _ROD) for (pull, _), each in pairs]
        return self._assembled(taut) - np.diag(self.masses[0])

    def _assembled(self, matrices: Sequence[Floats]) -> Floats:
        whole = np.zeros((self.size, self.size))
        for each, local in zip(self.elements, matrices, strict=True):
            turned = each.turn.transpose(0, 2, 1) @ local @ each.turn
            np.add.at(whole, (each.freedoms[:, :, None], each.freedoms[:, None, :]), turned)
        return whole[np.ix_(self.free, self.free)]


def _elements(member: Member, nodes: Ints) -> _Elements:
    lengths, modulus = member.lengths, member.material.modulus
    cosine, sine = np.diff(member.radius) / lengths, np.diff(member.axial) / lengths
    turn, stiffness = np.zeros((2, lengths.size, 6, 6))
    for first in (0, 3):
        turn[:, first, first] = turn[:, first + 1, first + 1] = cosine
        turn[:, first, first + 1], turn[:, first + 1, first] = sine, -sine
        turn[:, first + 2, first + 2] = 1
    stretching = modulus * _between(member.sections.area) / lengths
    bending = modulus * _between(member.sections.flapwise**0.25) ** 4 / lengths**3
    arms = lengths[:, None] ** [0, 1, 0, 1]
    stiffness[_ALONG] = stretching[:, None, None] * _ROD
    stiffness[_BENT] = bending[:, None, None] * _BENDING * arms[:, :, None] * arms[:, None, :]
    return _Elements(np.hstack([nodes[:-1], nodes[1:]]), turn, stiffness, lengths)


def _across(factors: Floats, pattern: Floats) -> Floats:
    """Element matrices that act on the two ends' motion across the element."""
    matrices = np.zeros((factors.size, 6, 6))
    matrices[_ACROSS] = factors[:, None, None] * pattern
    return matrices


def _between(at_nodes: Floats) -> Floats:
    return (at_nodes[1:] + at_nodes[:-1]) / 2
