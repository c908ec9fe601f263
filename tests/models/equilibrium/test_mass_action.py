"""The choice of solids, on an ideal system that can be solved by hand."""

import numpy as np
import pytest

from ionsdb.models.equilibrium.mass_action import Problem, SolverState


def test_a_solid_that_forms_first_dissolves_again_and_leaves_the_set():
    """MX is the more supersaturated at the start, but MY2 then takes nearly all of the M."""
    k_mx, k_my2 = 1e-8, 1e-6
    totals = np.array([[0.1, 0.001, 1.0]])  # of M, X and Y, which form no complexes
    solids = np.array([[1.0, 1, 0], [1, 0, 2]])
    problem = Problem(
        matrix=np.eye(3),
        solids=solids,
        unlimited=np.zeros(2, dtype=bool),
        offset=np.zeros((1, 3)),
        solid_offset=-np.log([[k_mx, k_my2]]),
        totals=totals,
    )
    state = SolverState(np.log(totals), np.zeros((1, 2), bool), np.zeros((1, 2)), totals.copy())

    problem.solve(state)

    free_m = k_my2 / 0.8**2  # 0.1 mol of MY2 leaves 0.8 mol of Y
    assert state.present.tolist() == [[False, True]]
    assert state.amounts[0] == pytest.approx([0, 0.1 - free_m], abs=1e-9)
    assert state.molality[0] == pytest.approx([free_m, 0.001, 0.8], rel=1e-4)
    assert state.molality[0, 0] * state.molality[0, 1] < k_mx
