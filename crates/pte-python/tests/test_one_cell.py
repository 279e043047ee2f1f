"""One cell of plain numbers takes a short way, which must give what the general way does."""

import itertools
import math

import numpy as np
import pytest

import pte
from pte._solution import OUTPUTS

VALUES = [1.5, 3e5, 0, -1.0, 5e-324, math.inf, math.nan]
AMOUNTS = [[0.25, 0.75], {"helium": 1}, np.array([0.5, 0.6]), (-1, 2), [0, 0]]


def general(value):
    """The same number in a type that the short way leaves alone."""
    return np.ma.masked_array(float(value))


def assert_same(found, expected):
    if isinstance(expected, pte.Solution):
        assert_same(vars(found), vars(expected))
    elif isinstance(expected, dict):
        assert list(found) == list(expected)
        for key in expected:
            assert_same(found[key], expected[key])
    elif hasattr(expected, "codes"):
        assert_same(found.codes, expected.codes)
    else:
        assert (type(found), found.shape, found.dtype) == (np.ndarray, (), expected.dtype)
        assert found.flags.writeable
        assert found.tobytes() == expected.tobytes()


@pytest.mark.parametrize("outputs", [None, OUTPUTS, "T", []])
@pytest.mark.parametrize("names", ["tau e", "rho e", "P T", "rho T", "tau P", "P e"])
def test_solve(gases, names, outputs):
    first, second = names.split()
    for closure in gases, gases.with_floor(10), gases.with_method("cyclic"):
        for a, b, Y in itertools.product(VALUES, VALUES[1:4], AMOUNTS):
            rest = {second: b, "Y": Y, "T_guess": 500, "outputs": outputs}
            assert_same(
                closure.solve(**{first: a}, **rest), closure.solve(**{first: general(a)}, **rest)
            )


def test_conserved_variables_and_the_admissible_set(gases):
    update = pte.Conserved([0, 0], E=-1e6)
    for E, speed, amounts in itertools.product(VALUES, VALUES, AMOUNTS):
        short, long = (pte.Conserved(amounts, E=x, momentum_y=speed) for x in (E, general(E)))
        assert_same(gases.solve_conserved(short), gases.solve_conserved(long))
        assert_same(gases.admits(short), gases.admits(long))
        assert_same(gases.limit(short, update), gases.limit(long, update))
        assert_same(*(gases.is_admissible(tau=speed, e=x, Y=amounts) for x in (E, general(E))))


def test_an_answer_serves_as_input(gases):
    start = gases.solve(P=1e5, T=300, Y={"air": 1})
    assert start.tau == pytest.approx(287 * 300 / 1e5, rel=1e-14)
    found = gases.solve(tau=start.tau, e=start.e, Y={"air": 1}, P_guess=start.P, T_guess=start.T)
    assert (float(found.P), float(found.T)) == pytest.approx((1e5, 300), rel=1e-12)


def test_faults_are_still_named(gases):
    for keys, error, cause in [
        ({"Y": {"argon": 1}}, ValueError, "names 'argon'"),
        ({"Y": [1]}, ValueError, "last axis"),
        ({"Y": ["a", "b"]}, TypeError, "real numbers"),
        ({}, TypeError, "give Y"),
        ({"Y": [1, 0], "outputs": ["x"]}, ValueError, "not an output"),
        ({"Y": [1, 0], "rho": 1}, TypeError, "not both"),
    ]:
        with pytest.raises(error, match=cause):
            gases.solve(tau=1, e=1, **keys)
