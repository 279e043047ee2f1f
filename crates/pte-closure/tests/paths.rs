//! Hugoniots and isentropes against their closed forms.

use pte_closure::{Closure, Paths};

fn paths(keys: &str, pressure: f64, temperature: f64) -> Paths {
    let closure = Closure::from_toml(&format!("materials.m = {{ {keys} }}"), "").unwrap();
    let material = closure.mixture().materials()[0].clone();
    let initial = material.at_pressure(pressure, temperature).unwrap();
    Paths::new(material, initial)
}

/// With γ = 1.4, at P = 1 and ρ = 2.5.
fn gas() -> Paths {
    paths("model = 'ideal-gas', cp = 1.4, cv = 1", 1.0, 1.0)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn an_ideal_gas_has_its_hugoniot() {
    for pressure in [1.01, 2.0, 30.0, 1e6] {
        let behind = gas().shocked(pressure).unwrap();
        assert_near(behind.density(), 2.5 * (6.0 * pressure + 1.0) / (pressure + 6.0));
    }
    assert_eq!(gas().shocked(0.5), None);
}

#[test]
fn an_ideal_gas_has_its_isentrope_both_ways() {
    for density in [0.01, 2.5, 100.0] {
        let states: Vec<_> = gas().isentrope(density).collect();
        assert_near(states.last().unwrap().density(), density);
        for state in states {
            assert_near(state.pressure, (state.density() / 2.5).powf(1.4));
            assert_near(state.sound_speed(), (1.4 * state.pressure * state.tau).sqrt());
        }
    }
}

#[test]
fn a_mie_gruneisen_shock_is_linear_in_the_speed_behind_it() {
    let keys = "model = 'mie-gruneisen', rho0 = 8.93, t0 = 300, e0 = 0, c0 = 3.94, s = 1.49, \
                gamma0 = 2, cv = 3.9e-4";
    let copper = paths(keys, 0.0, 300.0);
    for pressure in [1.0, 20.0, 300.0] {
        let (particle, shock) = copper.speeds(&copper.shocked(pressure).unwrap());
        assert_near(shock, 3.94 + 1.49 * particle);
        assert_near(8.93 * shock * particle, pressure);
    }
}

#[test]
fn curves_end_with_the_range_of_a_table() {
    let text = "materials.m = { model = 'ideal-gas', cp = 1.4, cv = 1 }
                table = { points = 20, pressure = [0.1, 10], temperature = [0.1, 10] }";
    let material = Closure::from_toml(text, "").unwrap().mixture().materials()[0].clone();
    let paths = Paths::new(material.clone(), material.at_pressure(1.0, 1.0).unwrap());
    assert_near(paths.shocked(9.0).unwrap().density(), 2.5 * 55.0 / 15.0);
    assert_eq!(paths.shocked(11.0), None);
    assert!((9.9..=10.0).contains(&paths.isentrope(1e3).last().unwrap().pressure));
}
