"""Making, storing and sharing a closure."""

import multiprocessing
import pickle
import sys
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pte

TEXT = 'units = "si"\n[materials.air]\nmodel = "ideal-gas"\ncp = 1004.5\ncv = 717.5\n'
CELLS = {"tau": 1, "e": np.linspace(1, 1e6, 100_000), "Y": [0.5, 0.5], "outputs": "P"}


def test_a_file_a_string_and_bytes_agree(tmp_path):
    path = tmp_path / "air.toml"
    path.write_text(TEXT)
    closure = pte.Closure.from_toml(path)
    for same in closure, pte.Closure.from_string(TEXT), pte.Closure.from_bytes(closure.to_bytes()):
        assert (same.materials, same.units, same.threads) == (("air",), "si", 1)
        assert_allclose(same.solve(tau=1, T=300).P, 300 * 287)


def test_bad_materials_are_named(materials, gases, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.toml"):
        pte.Closure.from_toml(tmp_path / "absent.toml")
    with pytest.raises(pte.MaterialsError, match="line 4: material `air`"):
        pte.Closure.from_string(TEXT.replace("cp =", "cq ="))
    with pytest.raises(pte.MaterialsError, match=r"^material `air`.*ideal-gas"):
        pte.Closure({"air": materials["air"] | {"model": "ideal"}})
    with pytest.raises(pte.MaterialsError, match="a name must"):
        pte.Closure({'a"\nb': materials["air"]})
    with pytest.raises(TypeError, match="cp cannot be None"):
        pte.Closure({"air": materials["air"] | {"cp": None}})
    with pytest.raises(TypeError, match="use from_toml"):
        pte.Closure("air.toml")
    with pytest.raises(pte.MaterialsError, match="truncated"):
        pte.Closure.from_bytes(gases.to_bytes()[:-1])


@pytest.mark.parametrize(
    ("setting", "value"),
    [("threads", -1), ("threads", 10**6), ("floor", np.nan), ("method", "best")],
)
def test_bad_settings_are_refused(gases, setting, value):
    with pytest.raises(ValueError, match=str(value)):
        getattr(gases, f"with_{setting}")(value)


def test_a_looser_tolerance_saves_evaluations_and_is_pickled():
    keys = {"a": 7.3, "b": 3.9, "cv_inf": 0.000389, "rho0": 8.952, "t0": 150, "gamma_c": 0.5}
    air = {"model": "ideal-gas", "cp": 0.0014, "cv": 0.001}
    strict = pte.Closure({"copper": {"model": "simple-macaw"} | keys, "air": air})
    loose = pickle.loads(pickle.dumps(strict.with_tolerance(1e-3)))
    cell = {"tau": 0.12, "e": 1, "Y": [0.99, 0.01]}
    assert loose.solve(**cell).evaluations < strict.solve(**cell).evaluations
    for relative in 0, 0.1, np.nan:
        with pytest.raises(ValueError, match="must be from 1e-12 to 1e-3"):
            strict.with_tolerance(relative)


def test_a_pickle_keeps_the_settings(gases):
    copy = pickle.loads(pickle.dumps(gases.with_floor(10).with_threads(2)))
    assert copy.threads == 2
    assert_array_equal(copy.solve(**CELLS).P, gases.solve(**CELLS).P)
    assert_allclose(copy.solve(tau=1, e=-1, Y=[1, 0]).T, 10)


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_starts_its_own_threads(gases):
    closure = gases.with_threads(2)
    expected = closure.solve(**CELLS).P
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_array_equal(closure.solve(**CELLS).P, expected), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_other_threads_run_during_a_solve(gases):
    events = []

    def solve():
        gases.solve(
            tau=1, e=np.broadcast_to(1.0, 3_000_000), Y={"air": 0.5, "helium": 0.5}, outputs=[]
        )
        events.append("solved")

    # With so long an interval, this thread goes on only when the other gives up the lock.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        thread = threading.Thread(target=solve)
        thread.start()
        events.append("went on")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["went on", "solved"]
