//! The keys that continue materials beyond their ranges.

use pte_closure::eos_table::Table;
use pte_closure::{Cell, Closure, Given, MaterialField, OwnMaterials, Status};

const AIR: &str = "[materials.air]\nmodel = 'ideal-gas'\ncp = 0.0014\ncv = 0.001\n";
const ALUMINIUM: &str = "[materials.aluminium]\nmodel = 'vinet'\nrho0 = 2.7\nt0 = 298\ne0 = 0\n\
                         b0 = 73\nb0_prime = 4.5\nalpha0 = 6.9e-5\ncv = 8.6e-4\n";
const GRID: &str = "[table]\npoints = 9\npressure = [1e-3, 1]\ntemperature = [200, 900]\n";
const EXTEND: &str = "beyond_range = 'extend'\n";
const REFUSE: &str = "beyond_range = 'refuse'\n";

fn load(parts: &[&str]) -> Closure {
    Closure::from_toml(&parts.concat(), "").unwrap()
}

/// The gas of `AIR`, from 200 to 900 K.
fn air_table() -> Table {
    let (p, t) = ([1e-3, 1.0], [200.0, 900.0]);
    let (rho, e) = (t.map(|t| p.map(|p| p / (0.0004 * t))), t.map(|t| [0.001 * t; 2]));
    Table::on_pressure_grid(&p, &t, rho.as_flattened(), e.as_flattened(), None).unwrap()
}

#[test]
fn a_material_follows_the_top_of_the_file_unless_it_has_the_key() {
    for (top, own, is_extended) in [
        ("", "", false),
        (EXTEND, "", true),
        ("", EXTEND, true),
        (REFUSE, EXTEND, true),
        (EXTEND, REFUSE, false),
    ] {
        let closure = Closure::from_bytes(&load(&[top, ALUMINIUM, own]).to_bytes()).unwrap();
        let found = closure.solve(Cell::given(Given::PressureTemperature, 1e-4, 1e4, &[1.0]));
        assert_eq!(found.status.name(), if is_extended { "ok" } else { "out_of_range" });
        assert_eq!(closure.descriptions()[0].ends_with("extended"), is_extended);
    }
}

#[test]
fn own_materials_and_the_tables_of_a_section_are_extended_too() {
    let table = OwnMaterials::new().with_table("air", air_table());
    let code = OwnMaterials::new().with_material("air", air_table().material());
    for (text, own) in [("", table), ("", code), (&[AIR, GRID].concat(), OwnMaterials::new())] {
        let refusing = Closure::from_toml_with(text, "", own.clone()).unwrap();
        let extended = Closure::from_toml_with(&[EXTEND, text].concat(), "", own).unwrap();
        for (t, is_beyond) in [(500.0, false), (5000.0, true)] {
            let cell = Cell::new(2.0, 0.001 * t, &[1.0]);
            assert_eq!(refusing.solve(cell).status.is_ok(), !is_beyond);
            let found = extended.equilibrium(cell);
            assert_eq!(found.solution().status, Status::Ok);
            assert_eq!(found.of_material(MaterialField::Extended, 0), f64::from(is_beyond));
            // An ideal gas goes on as one.
            assert!((found.solution().pressure / (0.0002 * t) - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn a_section_may_tabulate_a_material_beyond_its_range() {
    let parts = [ALUMINIUM, &GRID.replace("900", "1e4")];
    let error = Closure::from_toml(&parts.concat(), "").unwrap_err();
    assert!(error.to_string().contains("cannot tabulate"), "{error}");
    let closure = load(&[EXTEND, parts[0], parts[1]]);
    assert!(closure.mixture().at_pressure(1e-3, 9e3, &[1.0]).is_ok());
}

#[test]
fn the_least_pressure_limits_the_tension() {
    let pressure = |keys| {
        let closure = load(&[EXTEND, ALUMINIUM, keys]);
        closure.mixture().at_volume(1.2 / 2.7, 298.0, &[1.0]).unwrap().pressure
    };
    assert!(pressure("") < -5.0);
    assert!((-1.0..-0.5).contains(&pressure("least_pressure = -1")));
}

#[test]
fn mistakes_are_named() {
    #[rustfmt::skip]
    let cases = [
        (["beyond_range = 'extended'\n", ""], "line 1: unknown beyond_range `extended`; did you mean `extend`?"),
        (["", "beyond_range = true"], "line 5: material `air`: `beyond_range` must be text"),
        (["", "least_pressure = -1"], "line 5: material `air`: `least_pressure` must be left out unless beyond_range = \"extend\""),
        ([EXTEND, "least_pressure = 1"], "line 6: material `air`: `least_pressure` must be zero or negative"),
        (["least_pressure = 0\n", ""], "line 1: unknown key `least_pressure`"),
    ];
    for ([top, own], expected) in cases {
        let error = Closure::from_toml(&[top, AIR, own].concat(), "").unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}
