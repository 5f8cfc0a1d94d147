"""What an estimate of the air's effect must allow for: each period's level, and ageing."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from .history import Observation
from .regression import Matrix, without_levels

FEWEST_FOR_OWN_AGEING = 4
A_DAY_IN_YEARS = 1 / 365.25


def density_of(observation: Observation) -> float:
    """The air density in kg/m³ of a calibration that is known to state it.

    Source: this project's choice.
    """
    assert observation.air_density_kgm3 is not None
    return observation.air_density_kgm3


class Design:
    """Each group of calibrations has its own level, and a long one its own ageing; short ones share theirs.

    All calibrations must state their air density. `floor` is the largest reproducibility in m/s.
    Source: this project's choice.
    """

    def __init__(self, groups: Sequence[Sequence[Observation]]) -> None:
        self.groups = groups
        self.observations = [each for group in groups for each in group]
        self.rows = [slice(*ends) for ends in pairwise([0, *accumulate(map(len, groups))])]
        self.floor = max(each.reproducibility_mps for each in self.observations)
        self.densities = np.array([[density_of(each)] for each in self.observations])
        self.years = without_levels(np.array([[each.years] for each in self.observations]), self.rows)
        everything = np.arange(len(self.observations))
        long = [everything[rows] for rows in self.rows if rows.stop - rows.start >= FEWEST_FOR_OWN_AGEING]
        short = np.setdiff1d(everything, np.concatenate(long)) if long else everything
        self.ageing = [
            rows for rows in (*long, short) if rows.size and np.ptp(self.years[rows]) > A_DAY_IN_YEARS
        ]
        self.removed = len(groups) + len(self.ageing)

    def cleared(self, values: Matrix) -> Matrix:
        """What neither the levels nor ageing explain."""
        values = without_levels(values, self.rows)
        for rows in self.ageing:
            years = self.years[rows]
            values[rows] -= years @ (years.T @ values[rows]) / (years.T @ years)
        return values

    def unit_terms(self) -> Matrix:
        """For each row, its entry in its own level and in its own ageing, each term scaled to length 1."""
        terms = np.zeros((len(self.observations), 2))
        for group in self.rows:
            terms[group, 0] = (group.stop - group.start) ** -0.5
        for rows in self.ageing:
            terms[rows, 1] = self.years[rows, 0] / np.linalg.norm(self.years[rows])
        return terms

    def groups_without(self, row: int, is_step: bool) -> list[Sequence[Observation]]:
        """The groups without the calibration in this row, or else divided by a step just before it."""
        groups: list[Sequence[Observation]] = []
        for group, rows in zip(self.groups, self.rows, strict=True):
            place = row - rows.start
            if not 0 <= place < len(group):
                groups.append(group)
            elif is_step:
                groups += [group[:place], group[place:]]
            else:
                groups.append([*group[:place], *group[place + 1 :]])
        return [group for group in groups if len(group) > 1]
