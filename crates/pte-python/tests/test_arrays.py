"""Whatever arrays a user brings, and the memory of the answers."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

AIR = {"air": 1}
BLOCK = np.arange(1.0, 25.0).reshape(2, 3, 4)


def packed(values):
    records = np.zeros(values.shape, [("flag", "u1"), ("value", "f8")])
    records["value"] = values
    return records["value"]


@pytest.mark.parametrize(
    "e",
    [
        BLOCK,
        np.asfortranarray(BLOCK),
        BLOCK.transpose(1, 0, 2),
        BLOCK[:, ::2, 1:],
        BLOCK.ravel()[::-1],
        BLOCK[:0],
        packed(BLOCK),
        packed(BLOCK)[0, 0, :1],
        np.broadcast_to(3.0, (2, 2)),
        *(BLOCK.astype(kind) for kind in ["f2", "f4", "g", "i1", "u8", ">f8", ">i4", object]),
        BLOCK.view(BLOCK.dtype.newbyteorder("<")),
        BLOCK.tolist(),
        range(1, 4),
        [],
        7,
        np.float32(7),
        Fraction(7, 2),
    ],
)
def test_any_array_keeps_its_shape_and_order(gases, e):
    found = gases.solve(tau=1, e=e, Y=AIR)
    assert found.T.shape == found.status.shape == found.alpha["air"].shape == np.shape(e)
    assert_allclose(found.T, np.asarray(e, float) / 717.5, rtol=1e-12)
    assert gases.is_admissible(tau=1, e=e, Y=AIR).sum() == np.size(e)


def test_everything_broadcasts(gases):
    tau, T, air = np.ix_([1.0, 2.0], [100.0, 200.0, 300.0], np.linspace(0, 1, 4))
    expected = (287 * air + 2077 * (1 - air)) * T / tau
    for Y in {"helium": 1 - air, "air": air}, np.stack([air, 1 - air], axis=-1):
        assert_allclose(gases.solve(tau=tau, T=T, Y=Y).P, expected)


def test_a_masked_cell_is_invalid(gases):
    e = np.ma.array([1, 2], mask=[False, True])
    assert gases.solve(tau=1, e=e, Y=AIR).status.tolist() == ["ok", "invalid"]


@pytest.mark.parametrize("order", "CF")
def test_doubles_are_not_copied(gases, order):
    e, Y = np.ones((400, 500), order=order), np.full((400, 500, 2), 0.5, order=order)
    e.flags.writeable = False
    tracemalloc.start()
    gases.solve(tau=2.0, e=e, Y=Y, outputs=[])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    # The statuses take one array's room.
    assert peak < 1.5 * e.nbytes


def test_memory_is_reused_only_when_no_view_is_left(gases):
    def temperatures(T):
        return gases.solve(tau=np.ones(50_000), T=T, Y=AIR).T

    view = temperatures(100)[::2][5:]
    later = [temperatures(200) for _ in range(3)]
    assert_array_equal(view, 100)
    assert not any(np.shares_memory(view, T) for T in later)

    temperatures(300)
    tracemalloc.start()
    temperatures(300)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * later[0].nbytes
