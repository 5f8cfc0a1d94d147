"""The few edges of an encoder disc that dust has moved between two recordings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .turn import Spectrum, Turn, misfits

Edges = NDArray[np.intp]

# The orders from 0 to 3 belong to the cups as much as to the disc.
LOW_ORDERS = 4
# Only this many of the best shifts are searched.
SEARCHED = 64
# Two moved edges can look like a third, so a search that finds no fit starts again from another edge.
STARTS = 8
# A fibre may lie across this many edges.
WIDEST_SPECK = 3


@dataclass(frozen=True)
class Search:
    """Rows are the number of edges that were let move, from 0, and columns are shifts of the earlier turn.

    `misfits` are χ². `additions` are what the moved edges add to each of the low orders.
    Source: this project's choice.
    """

    misfits: Floats
    additions: Spectrum


def search_for_dust(then: Turn, now: Turn, weights: Floats, most: int) -> Search:
    """The best fit at each shift with up to `most` moved edges. `weights` are as for `misfits`.

    Source: common practice (orthogonal matching pursuit); the restarts are this project's choice.
    """
    plain = misfits(then, now, weights)
    search = Search(np.tile(plain, (most + 1, 1)), np.zeros((most + 1, now.slots, LOW_ORDERS), complex))
    if not most:
        return search
    shifts = np.argsort(plain)[:SEARCHED]
    pursuit = _Pursuit(then, now, weights, shifts)
    for opening in pursuit.openings(most):
        for count, (explained, additions) in enumerate(pursuit.fits(opening, most), 1):
            left = np.maximum(plain[shifts] - explained, 0)
            better = left < search.misfits[count, shifts]
            search.misfits[count, shifts[better]] = left[better]
            search.additions[count, shifts[better]] = additions[better]
        if search.misfits.min() <= np.count_nonzero(weights):
            break
    return search


class _Pursuit:
    """Least squares for moved edges, with one row for each shift."""

    def __init__(self, then: Turn, now: Turn, weights: Floats, shifts: Edges) -> None:
        self.slots = now.slots
        self.places = np.arange(self.slots)
        self.step = np.exp(-1j * math.tau * self.places / self.slots)
        # A moved edge lengthens one slot and shortens the next.
        self.mark = 1 - self.step
        differences = now.terms - then.terms * self.step ** shifts[:, None]
        # The right side of the normal equations, and their matrix by the distance between two edges.
        self.pulls = np.fft.ifft(weights * self.mark.conj() * differences).real * self.slots
        self.overlaps = np.fft.ifft(weights * np.abs(self.mark) ** 2).real * self.slots

    def openings(self, most: int) -> Iterator[Edges]:
        """The edges to begin with: each of the most telling ones, and then the most telling neighbours."""
        ranked = np.argsort(-np.abs(self.pulls))
        for rank in range(STARTS if most > 1 else 1):
            yield ranked[:, [rank]]
        for width in range(2, min(most, WIDEST_SPECK) + 1):
            runs = (self.places[:, None] + np.arange(width)) % self.slots
            pulls = self.pulls[:, runs]
            explained = (pulls @ self._inverse(runs[:1]) * pulls).sum(axis=2)
            yield runs[explained.argmax(axis=1)]

    def fits(self, opening: Edges, most: int) -> Iterator[tuple[Floats, Spectrum]]:
        """For one moved edge, then two, and so on: the χ² explained, and what the low orders gain."""
        chosen = opening
        for count in range(1, most + 1):
            edges = chosen[:, :count]
            inverse = self._inverse(edges)
            pulls = np.take_along_axis(self.pulls, edges, axis=1)
            sizes = np.einsum("sij,sj->si", inverse, pulls)
            phases = self.step[edges][:, :, None] ** np.arange(LOW_ORDERS)
            additions = self.mark[:LOW_ORDERS] * np.einsum("si,sik->sk", sizes, phases)
            yield (sizes * pulls).sum(axis=1), additions
            if count == chosen.shape[1]:
                chosen = np.column_stack([chosen, self._next_edge(edges, inverse, sizes)])

    def _inverse(self, edges: Edges) -> Floats:
        matrices = self.overlaps[(edges[:, :, None] - edges[:, None, :]) % self.slots]
        return np.asarray(np.linalg.inv(matrices), dtype=float)

    def _next_edge(self, edges: Edges, inverse: Floats, sizes: Floats) -> Edges:
        """The edge that explains most of what the others leave."""
        reach = self.overlaps[(self.places - edges[:, :, None]) % self.slots]
        left = self.pulls - np.einsum("si,sij->sj", sizes, reach)
        room = self.overlaps[0] - (reach * (inverse @ reach)).sum(axis=1)
        least_room = 1e-6 * self.overlaps[0]
        return np.where(room > least_room, left**2 / np.maximum(room, least_room), -1).argmax(axis=1)
