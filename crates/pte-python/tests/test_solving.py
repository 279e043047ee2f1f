"""The answers, against the closed form for ideal gases."""

import doctest
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pte

Y = {"air": 0.75, "helium": 0.25}
R, CV = 0.75 * 287 + 0.25 * 2077, 0.75 * 717.5 + 0.25 * 3116
STATE = {"tau": 2.0, "e": 300 * CV, "P": 150 * R, "T": 300.0}


@pytest.mark.parametrize("pair", ["tau e", "P T", "tau T", "tau P", "P e"])
def test_every_pair_gives_every_answer(gases, pair):
    found = gases.solve(Y=Y, **{name: STATE[name] for name in pair.split()})
    derived = {"cv": CV, "cp": CV + R, "gruneisen": R / CV, "c": np.sqrt((1 + R / CV) * R * 300)}
    for name, expected in (STATE | derived | {"floor_energy": 0, "floor_volume": 0}).items():
        assert_allclose(getattr(found, name), expected, rtol=1e-11, err_msg=name)
    assert_allclose(found.alpha["air"], 0.75 * 287 / R)
    assert_allclose(found.material_rho["helium"], 150 * R / (2077 * 300))
    assert_allclose(found.material_e["air"], 717.5 * 300)
    assert found.status == "ok"


def test_density_absent_materials_and_a_lone_material(gases, materials):
    found = gases.solve(rho=[2, 0], T=300, Y={"air": 1})
    assert_allclose(found.P, [600 * 287, np.nan])
    assert found.alpha["helium"][0] == 0 and np.isnan(found.material_rho["helium"][0])
    assert_allclose(pte.Closure({"air": materials["air"]}).solve(rho=2, T=300).P, 600 * 287)


def test_statuses_act_as_names(gases):
    status = gases.solve(tau=[[1, 1], [-1, 1]], e=[[1, -1], [1, np.nan]], Y=Y).status
    names = [["ok", "inadmissible"], ["invalid", "invalid"]]
    assert status.tolist() == names == [list(row) for row in status]
    assert_array_equal(status == "invalid", [[False, False], [True, True]])
    assert_array_equal(status != "ok", [[False, True], [True, True]])
    assert (status == names).all() and (status == status).all() and (status == 0).sum() == 1
    assert status[0, 1] == "inadmissible" and "ok" in status and "out_of_range" not in status
    assert status.counts() == {"ok": 1, "inadmissible": 1, "invalid": 2}
    assert list(np.unique(status)) == ["inadmissible", "invalid", "ok"]
    assert "not positive" in status.messages[1, 0]
    assert str(status[0]) == "[ok inadmissible]"
    with pytest.raises(ValueError, match="'OK' is not a status"):
        _ = status == "OK"


def test_a_table_reports_its_range(materials):
    box = {"points": 20, "pressure": (1e3, 1e7), "temperature": np.array([10, 1000])}
    closure = pte.Closure(materials, units="si", table={"interpolation": "rational", **box})
    found = closure.solve(tau=2, e=[300 * CV, 2000 * CV], Y=Y)
    assert found.status.tolist() == ["ok", "out_of_range"]
    assert_array_equal(
        pickle.loads(pickle.dumps(closure)).solve(tau=2, e=300 * CV, Y=Y).P, found.P[0]
    )


def test_a_floor_keeps_the_status_and_counts_its_energy(gases):
    found = gases.with_floor(10).solve(tau=1, e=-5, Y=Y)
    assert found.status == "inadmissible"
    assert_allclose([found.T, found.floor_energy], [10, 10 * CV + 5])
    assert np.isnan(gases.solve(tau=1, e=-5, Y=Y).T)


def test_the_method_and_the_guess_reach_the_solver(gases):
    newton = gases.with_method("newton")
    near, far = (
        newton.solve(tau=2, e=300 * CV, Y=Y, P_guess=factor * 150 * R, T_guess=300)
        for factor in (1, 0.1)
    )
    assert near.status == far.status == "ok"
    assert near.evaluations < far.evaluations


def test_conserved_states_are_solved_tested_and_limited(gases):
    # The kinetic energy is 25.
    E = np.array([600 * CV + 25, 24, np.nan])
    state = pte.Conserved([1.5, 0.5], E=E, momentum_x=6, momentum_z=8)
    assert_allclose(gases.solve_conserved(state).T, [300, np.nan, np.nan])
    assert_array_equal(gases.admits(state), [True, False, False])
    update = pte.Conserved({}, E=[[-2400 * CV], [-1]])
    assert_allclose(gases.limit(state, update), [[0.25, np.nan, np.nan], [1, np.nan, np.nan]])
    assert_array_equal(gases.is_admissible(tau=[1, 1, -1], e=[1, 0, 1], Y=Y), [True, False, False])


def test_only_the_named_outputs_are_made(gases):
    found = pickle.loads(pickle.dumps(gases.solve(tau=2, e=300 * CV, Y=Y, outputs=["T", "alpha"])))
    assert set(vars(found)) == {"status", "T", "alpha"}
    assert_allclose(found.T, 300)
    with pytest.raises(AttributeError, match="not among the `outputs`"):
        _ = found.P


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"e": None}, TypeError, r"not \(tau\)"),
        ({"P": 1}, TypeError, "one of the pairs"),
        ({"rho": 1}, TypeError, "not both"),
        ({"Y": None}, TypeError, "give Y"),
        ({"Y": {"argon": 1}}, ValueError, "'argon', but the materials are air, helium"),
        ({"Y": np.ones((2, 3))}, ValueError, "last axis"),
        ({"tau": [1, 2], "e": [1, 2, 3]}, ValueError, r"tau \(2,\), e \(3,\)"),
        ({"e": 1j}, TypeError, "e must be an array of real numbers"),
        ({"e": "1"}, TypeError, "e must be an array of real numbers"),
        ({"e": [[1], [1, 2]]}, TypeError, "e must be an array of real numbers"),
        ({"outputs": ["speed"]}, ValueError, "'speed' is not an output"),
    ],
)
def test_mistakes_are_named(gases, arguments, error, message):
    with pytest.raises(error, match=message):
        gases.solve(**{"tau": 1, "e": 1, "Y": Y} | arguments)


def test_the_front_page_runs():
    failed, attempted = doctest.testmod(pte)
    assert failed == 0 < attempted


def test_optional_outputs_come_only_when_asked_for(gases):
    cell = {"tau": 1, "T": 300, "Y": [0.5, 0.5]}
    with pytest.raises(AttributeError, match="not among the `outputs`"):
        _ = gases.solve(**cell).c_frozen
    found = gases.solve(**cell, outputs=["c_frozen", "extended"])
    assert_allclose(found.c_frozen**2, 150 * (1.4 * 287 + 5193 / 3116 * 2077), rtol=1e-12)
    assert found.extended == {"air": 0, "helium": 0}
