//! Materials and tables that the program supplies.

use pte_closure::eos_table::{Phases, ReadOptions, Table, TableKind};
use pte_closure::thermo_core::{VolumeEos, VolumeState};
use pte_closure::{Cell, Closure, LoadErrorKind, Material, OwnMaterials, Status, Units};

const AIR: &str = "units = 'si'\n[materials.air]\nmodel = 'ideal-gas'\ncp = 1004.5\ncv = 717.5\n";

/// Helium's gas constant and heat capacity in SI.
const R: f64 = 2077.0;
const CV: f64 = 3116.0;

struct Helium;

impl VolumeEos for Helium {
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let pressure = R * t / tau;
        let (dp_dtau, dp_dt) = (-pressure / tau, R / tau);
        VolumeState { pressure, e: CV * t, dp_dtau, dp_dt, de_dtau: 0.0, de_dt: CV }
    }

    fn reference_volume(&self) -> f64 {
        1.0
    }
}

fn code(name: &str) -> OwnMaterials {
    OwnMaterials::new().with_material(name, Material::from_volume_eos(Helium))
}

/// Helium in SI on each kind of grid. Both interpolants are exact for an ideal gas.
fn tables(units: Option<Units>) -> [Table; 2] {
    let (rho, p, t) = ([0.01, 10.0], [1e4, 1e7], [100.0, 1000.0]);
    let pressures = t.map(|t| rho.map(|rho| rho * R * t));
    let densities = t.map(|t| p.map(|p| p / (R * t)));
    let e = t.map(|t| [CV * t; 2]);
    [
        Table::on_density_grid(&rho, &t, pressures.as_flattened(), e.as_flattened(), units),
        Table::on_pressure_grid(&p, &t, densities.as_flattened(), e.as_flattened(), units),
    ]
    .map(Result::unwrap)
}

/// The van der Waals fluid in units of its critical point. Its cold isotherms dip below zero.
fn fluid() -> Table {
    let (rho, t): (Vec<f64>, _) = ((0..14).map(|i| 0.2 * f64::from(i)).collect(), [0.7, 0.8]);
    let nodes =
        |f: fn(f64, f64) -> f64| t.map(|t| rho.iter().map(|&r| f(r, t)).collect::<Vec<_>>());
    let p = nodes(|rho, t| 8.0 * rho * t / (3.0 - rho) - 3.0 * rho * rho).concat();
    let e = nodes(|rho, t| 4.0 * t - 3.0 * rho).concat();
    Table::on_density_grid(&rho, &t, &p, &e, None).unwrap()
}

fn phases(closure: &Closure, material: usize) -> Phases {
    let TableKind::Density(table) = closure.table(material).unwrap().kind() else { panic!() };
    table.phases()
}

#[track_caller]
fn assert_state(closure: &Closure, [tau, e]: [f64; 2], fractions: &[f64], [p, t]: [f64; 2]) {
    let found = closure.solve(Cell::new(tau, e, fractions));
    assert_eq!(found.status, Status::Ok);
    assert!((found.pressure / p - 1.0).abs() < 1e-10, "{found:?}");
    assert!((found.temperature / t - 1.0).abs() < 1e-10, "{found:?}");
}

/// Checks equal masses of air and helium at τ = 2 and T = 500, with `shift` in the helium's energy.
#[track_caller]
fn assert_air_and_helium(closure: &Closure, shift: f64) {
    let e = 0.5 * (500.0 * (717.5 + CV) + shift);
    assert_state(closure, [2.0, e], &[0.5, 0.5], [0.5 * (287.0 + R) * 250.0, 500.0]);
}

#[test]
fn own_materials_stand_alone_or_follow_the_files() {
    let alone = Closure::from_materials(Units::Si, code("helium")).unwrap();
    assert_eq!((alone.units(), alone.names().len()), (Units::Si, 1));
    assert_state(&alone, [2.0, 500.0 * CV], &[1.0], [250.0 * R, 500.0]);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("air.toml"), AIR).unwrap();
    let beside = Closure::from_file_with(folder.path().join("air.toml"), code("helium")).unwrap();
    assert_eq!(beside.names(), ["air", "helium"]);
    assert_air_and_helium(&beside, 0.0);
}

#[test]
fn a_section_gives_an_own_material_its_place_and_keys() {
    let grid = "[table]\npoints = 5\npressure = [1e5, 1e6]\ntemperature = [200, 900]";
    let tables = tables(None).map(|table| OwnMaterials::new().with_table("helium", table));
    for own in tables.into_iter().chain([code("helium")]) {
        for grid in ["", grid] {
            let text = AIR.replace("[mat", "[materials.Helium]\nenergy_shift = 1e6\n[mat") + grid;
            let closure = Closure::from_toml_with(&text, "", own.clone()).unwrap();
            assert_eq!(closure.names(), ["Helium", "air"]);
            assert_air_and_helium(&closure, 1e6);
        }
    }
}

#[test]
fn a_table_is_converted_only_if_it_states_its_units() {
    let load = |table| {
        Closure::from_materials(Units::Gpa, OwnMaterials::new().with_table("helium", table))
            .unwrap()
    };
    for table in tables(Some(Units::Si)) {
        assert_state(&load(table), [2e3, 500e-6 * CV], &[1.0], [250e-9 * R, 500.0]);
    }
    for table in tables(None) {
        assert_state(&load(table), [2.0, 500.0 * CV], &[1.0], [250.0 * R, 500.0]);
    }
}

#[test]
fn a_table_keeps_its_tension_unless_its_section_has_the_key() {
    let stretched = fluid().with_options(ReadOptions::default().tension(true)).unwrap();
    for (table, keys, expected) in [
        (fluid(), "", Phases::Equilibrium),
        (fluid(), "tension = true", Phases::Tension),
        (stretched.clone(), "", Phases::Tension),
        (stretched, "tension = false", Phases::Equilibrium),
    ] {
        let own = OwnMaterials::new().with_table("fluid", table);
        let closure =
            Closure::from_toml_with(&format!("[materials.fluid]\n{keys}"), "", own).unwrap();
        let copy = Closure::from_bytes(&closure.to_bytes()).unwrap();
        assert_eq!([phases(&closure, 0), phases(&copy, 0)], [expected; 2]);
        let pressure = copy.mixture().at_volume(0.5, 0.7, &[1.0]).unwrap().pressure;
        assert_eq!(pressure < 0.0, expected == Phases::Tension);
    }
}

#[test]
fn mistakes_are_named() {
    let helium = || Material::from_volume_eos(Helium);
    let many =
        (0..1024).fold(OwnMaterials::new(), |own, i| own.with_material(format!("m{i}"), helium()));
    #[rustfmt::skip]
    let cases = [
        ("", code("a b"), "material `a b`: a name must start with"),
        ("", code(""), "material ``: a name must start with"),
        ("", code("he").with_material("He", helium()), "material `He`: it is supplied twice"),
        ("", code("AIR"), "line 3: material `air`: the program supplies it too"),
        ("[materials.he]\nfile = 'a'", code("he"), "line 7: material `he`: the program supplies it too"),
        ("[materials.he]\ntension = true", code("he"), "line 7: material `he`: unknown key `tension`"),
        ("[materials.hee]", code("he"), "line 6: material `hee`: give either a `model` or a `file`"),
        ("", many, "1025 materials are more than the limit"),
    ];
    for (more, own, expected) in cases {
        let error = Closure::from_toml_with(&format!("{AIR}{more}"), "", own).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
    let error = Closure::from_materials(Units::Si, OwnMaterials::new()).unwrap_err();
    assert!(matches!(error.kind(), LoadErrorKind::NoMaterials));
}

#[test]
fn code_cannot_become_bytes() {
    let closure = Closure::from_toml_with(AIR, "", code("helium")).unwrap();
    let error = closure.try_to_bytes().unwrap_err();
    assert!(matches!(error.kind(), LoadErrorKind::HoldsCode));
    assert_eq!(error.material(), Some("helium"));
    assert_eq!(
        Closure::from_bytes(&closure.to_bytes()).unwrap_err().to_string(),
        error.to_string()
    );
}

#[test]
fn own_tables_travel_in_bytes_beside_those_of_files() {
    let folder = tempfile::tempdir().unwrap();
    let [by_density, by_pressure] = tables(Some(Units::Si));
    by_density.save(folder.path().join("b.eos")).unwrap();
    let text = "[materials]\na = {}\nb.file = 'b.eos'";
    let own = OwnMaterials::new().with_table("c", by_density).with_table("a", by_pressure);
    let closure = Closure::from_toml_with(text, folder.path(), own).unwrap();
    drop(folder);

    let bytes = closure.try_to_bytes().unwrap();
    let copy = Closure::from_bytes(&bytes).unwrap();
    let fractions = [0.2, 0.3, 0.5];
    assert_state(&copy, [2e3, 500e-6 * CV], &fractions, [250e-9 * R, 500.0]);
    let cell = Cell::new(3e3, 1.0, &fractions);
    assert_eq!(copy.solve(cell), closure.solve(cell));
    assert_eq!(copy.to_bytes(), bytes);
}

#[test]
fn version_2_is_written_only_when_needed_and_a_stored_one_opens() {
    assert_eq!(Closure::from_toml(AIR, "").unwrap().to_bytes()[8], 1);

    let stored = include_bytes!("data/closure-v2.bin");
    let closure = Closure::from_bytes(stored).unwrap();
    assert_air_and_helium(&closure, 0.0);
    assert_eq!((stored[8], phases(&closure, 1)), (2, Phases::Tension));
}
