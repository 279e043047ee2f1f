"""Tables from arrays."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pte

# Air in SI, for which both interpolants are exact.
R, CV = 287, 717.5
RHO, P, T = np.geomspace(0.01, 100, 4), np.geomspace(1e3, 1e7, 4), np.array([100, 400, 2000])
E = CV * np.outer(T, np.ones(4))
BY_DENSITY = {"rho": RHO, "T": T, "P": R * np.outer(T, RHO), "e": E}
BY_PRESSURE = {"P": P, "T": T, "rho": np.outer(1 / T, P) / R, "e": E}

both_grids = pytest.mark.parametrize("arrays", [BY_DENSITY, BY_PRESSURE], ids=["rho-T", "P-T"])


def assert_is_air(closure):
    found = closure.solve(rho=1.2, e=300 * CV, Y={"air": 1})
    assert_allclose([found.P, found.T], [1.2 * R * 300, 300], rtol=1e-10)


@both_grids
def test_a_table_mixes_with_a_model_and_pickles(arrays, materials):
    table = pickle.loads(pickle.dumps(pte.Table(**arrays)))
    closure = pte.Closure({"air": table, "helium": materials["helium"]}, units="si")
    closure = pickle.loads(pickle.dumps(closure))
    assert closure.materials == ("air", "helium")
    found = closure.solve(tau=2, e=250 * (CV + 3116), Y=[0.5, 0.5])
    assert_allclose([found.P, found.T], [125 * (R + 2077), 500], rtol=1e-10)


@both_grids
def test_any_layout_in_memory_will_do(arrays):
    for change in np.asfortranarray, np.ndarray.tolist, lambda x: np.flip(np.flip(x).copy()):
        table = pte.Table(**{name: change(array) for name, array in arrays.items()})
        assert_is_air(pte.Closure({"air": table}, units="si"))


@both_grids
def test_stated_units_are_converted_and_others_adopted(arrays, tmp_path):
    for units, tau, pressure in ("si", 1e3, 300e-9 * R), (None, 1, 300 * R):
        table = pte.Table(**arrays, units=units)
        assert table.units == units
        table.save(tmp_path / "air.eos")
        for air in table, {"file": tmp_path / "air.eos"}:
            assert_is_air(pte.Closure({"air": air}, units="si"))
            assert_allclose(pte.Closure({"air": air}).solve(tau=tau, T=300).P, pressure, rtol=1e-10)


def test_a_table_takes_keys():
    # The van der Waals fluid in units of its critical point, whose cold isotherms dip below zero.
    rho, t = np.linspace(0, 2.6, 14), np.array([[0.7], [0.8]])
    pressures = 8 * rho * t / (3 - rho) - 3 * rho**2
    fluid = pte.Table(rho=rho, T=t.ravel(), P=pressures, e=4 * t - 3 * rho)
    assert pte.Closure({"fluid": fluid}).solve(rho=2, T=0.7).P > 0
    keys = {"table": fluid, "tension": True, "energy_shift": 10}
    found = pte.Closure({"fluid": keys}).solve(rho=2, T=0.7)
    assert_allclose([found.P, found.e], [-0.8, 6.8], rtol=1e-10)


def test_tables_join_a_materials_file(tmp_path):
    text = 'units = "si"\n[materials.helium]\nmodel = "ideal-gas"\ncp = 5193\ncv = 3116\n'
    (tmp_path / "helium.toml").write_text(text)
    tables = {"air": pte.Table(**BY_DENSITY)}
    assert_is_air(pte.Closure.from_toml(tmp_path / "helium.toml", tables=tables))
    assert_is_air(pte.Closure.from_string(text, tables=tables))


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"P": BY_DENSITY["P"].T}, ValueError, r"P has the shape \(4, 3\).*which is \(3, 4\)"),
        ({"e": 1.0}, ValueError, r"e has the shape \(\)"),
        ({"rho": E}, ValueError, "one of rho and P must be axes"),
        ({"T": T[::-1]}, pte.MaterialsError, "rise strictly"),
        ({"e": E * np.nan}, pte.MaterialsError, "energy at node 0 of the isotherm 100 K is NaN"),
        ({"e": "hot"}, TypeError, "e must be an array of real numbers"),
        ({"units": "mks"}, ValueError, "unknown units `mks`"),
    ],
)
def test_bad_arrays_are_named(change, error, words):
    with pytest.raises(error, match=words):
        pte.Table(**BY_DENSITY | change)


def test_bad_uses_are_named(tmp_path):
    table = pte.Table(**BY_DENSITY)
    with pytest.raises(TypeError, match=r"the table of air must be a pte\.Table, not str"):
        pte.Closure({"air": {"table": "air.eos"}})
    with pytest.raises(pte.MaterialsError, match=r"^material `air`: unknown key `tensio`"):
        pte.Closure({"air": {"table": table, "tensio": True}})
    with pytest.raises(FileNotFoundError, match="absent"):
        table.save(tmp_path / "absent" / "air.eos")


@both_grids
def test_a_table_goes_on_beyond_its_range_if_asked(arrays):
    air, cells = {"air": pte.Table(**arrays)}, {"rho": 1, "e": CV * np.array([300, 5000])}
    assert pte.Closure(air).solve(**cells).status.tolist() == ["ok", "out_of_range"]
    found = pte.Closure(air, beyond_range="extend").solve(**cells, outputs=["P", "extended"])
    assert_allclose(found.P, [300 * R, 5000 * R], rtol=1e-6)
    assert found.extended["air"].tolist() == [0, 1]
    with pytest.raises(pte.MaterialsError, match="did you mean `extend`"):
        pte.Closure(air, beyond_range="extended")


def test_smooth_interpolation_is_chosen_for_all_or_for_one():
    # A virial gas, whose pressure is not linear in its density.
    rho, T = np.linspace(1, 2, 11), np.linspace(1, 2, 11)[:, None]
    table = pte.Table(rho=rho, T=T.ravel(), P=rho * T * (1 + rho), e=T + 0 * rho)

    def error(closure):
        return abs(closure.solve(rho=1.55, T=1.55).P / (1.55 * 1.55 * 2.55) - 1)

    smooth = pte.Closure({"gas": table}, interpolation="smooth")
    assert error(smooth) < 0.01 * error(pte.Closure({"gas": table}))
    assert error(smooth) == error(pte.Closure({"gas": {"table": table, "interpolation": "smooth"}}))
    assert error(smooth) == error(pte.Closure.from_bytes(smooth.to_bytes()))
    with pytest.raises(pte.MaterialsError, match="unknown interpolation `cubic`"):
        pte.Closure({"gas": table}, interpolation="cubic")
