//! Materials files, good and bad, and closures as bytes.

use std::fs;

use pte_closure::{Cell, Closure, LoadErrorKind, Method, Status, Units};

const AIR: &str = "[materials.air]\nmodel = \"ideal-gas\"\ncp = 0.0014\ncv = 0.001\n";
const GRID: &str = "[table]\npoints = 20\npressure = [1e-6, 1e2]\ntemperature = [1, 1e4]\n";

/// The gas of `AIR` on a P-T grid, where the interpolant is exact.
const AIR_CSV: &str = "P_GPa,T_K,rho_g_cm3,e_kJ_g
1e-4,100,0.0025,0.1\n1,100,25,0.1\n1e-4,1000,0.00025,1\n1,1000,2.5,1\n";

fn load(text: &str) -> Closure {
    Closure::from_toml(text, ".").unwrap()
}

fn refusal(text: &str) -> String {
    Closure::from_toml(text, ".").unwrap_err().to_string()
}

/// Checks the state of the gas of `AIR` at τ = 2 and T = 500.
fn assert_is_air(closure: &Closure, e: f64, fractions: &[f64]) {
    let solution = closure.solve(Cell::new(2.0, e, fractions));
    assert_eq!(solution.status, Status::Ok);
    assert!((solution.temperature / 500.0 - 1.0).abs() < 1e-10);
    assert!((solution.pressure / 0.1 - 1.0).abs() < 1e-10);
}

#[test]
fn materials_keep_the_order_of_the_file() {
    let text = ["zinc", "Air", "6061-T6"].map(|name| AIR.replace("air", name));
    let closure = load(&format!("units = \"cgs\"\n{}", text.concat()));
    assert_eq!(closure.names(), ["zinc", "Air", "6061-T6"]);
    assert_eq!(closure.index_of("AIR"), Some(1));
    assert_eq!(closure.index_of("tin"), None);
    assert_eq!(closure.units(), Units::Cgs);
    assert_eq!(load(AIR).units(), Units::Gpa);
}

#[test]
fn an_energy_shift_moves_models_files_and_tabulations_alike() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("air.csv"), AIR_CSV).unwrap();
    for text in [
        format!("{AIR}energy_shift = -3"),
        format!("{AIR}energy_shift = -3\n{GRID}"),
        "[materials.air]\nfile = 'air.csv'\nenergy_shift = -3".to_owned(),
    ] {
        let path = folder.path().join("materials.toml");
        fs::write(&path, text).unwrap();
        assert_is_air(&Closure::from_file(path).unwrap(), -2.5, &[1.0]);
    }
}

#[test]
fn a_tabulation_tells_inadmissible_from_out_of_range() {
    let closure = load(&format!("{AIR}{GRID}"));
    let status = |e| closure.solve(Cell::new(2.0, e, &[1.0])).status.name();
    assert_eq!([status(-1.0), status(1e-4)], ["inadmissible", "out_of_range"]);
}

#[test]
fn files_are_read_as_people_save_them() {
    let typed = "# Luft, 20 °C\r\n[Materials.air]\r\nModel =\u{a0}'Ideal-Gas'\r\nCP\t= 1,4D-3 # hot\r\ncv = \".001\"\r\n";
    let utf16 = format!("\u{feff}{typed}");
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        utf16.clone().into_bytes(),
        typed.chars().map(|c| c as u8).collect(),
    ] {
        let path = folder.path().join("materials.toml");
        fs::write(&path, bytes).unwrap();
        assert_is_air(&Closure::from_file(path).unwrap(), 0.5, &[1.0]);
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let with = |from, to| AIR.replace(from, to);
    let grid = |from, to| format!("{AIR}{}", GRID.replace(from, to));
    #[rustfmt::skip]
    let cases = [
        (with("cv =", "c_v ="), "line 4: material `air`: unknown key `c_v`; did you mean `cv`?"),
        (with("model", "modle"), "line 2: material `air`: unknown key `modle`; did you mean `model`?"),
        (with("ideal-gas", "ideal"), "unknown model `ideal`; did you mean `ideal-gas`?"),
        (with("materials", "material"), "line 1: unknown key `material`; did you mean `materials`?"),
        (format!("units = 'mks'\n{AIR}"), "line 1: unknown units `mks`"),
        (with("cv = 0.001\n", ""), "line 1: material `air`: the key `cv` is missing"),
        (with("0.0014", "0.0005"), "line 3: material `air`: ideal-gas: `cp` must be greater"),
        (with("0.0014", "nan"), "line 3: material `air`: `cp` must be a finite number"),
        (with("0.0014", "1,004"), "line 3: `cp = 1,004` is not valid TOML"),
        (format!("{AIR}CV = 1"), "line 5: material `air`: `cv` and `CV` differ only in case"),
        (format!("{AIR}{}", with("air", "Air")), "line 5: `air` and `Air` differ only in case"),
        (with("air", "\"=SUM(A1)\""), "a name must start with a letter or digit"),
        (with("air", "\"a,b\""), "a name must start with a letter or digit"),
        (format!("{AIR}file = 'a'"), "line 5: material `air`: give either a `model` or a `file`"),
        (format!("{AIR}tension = true"), "line 5: material `air`: unknown key `tension`"),
        ("[materials.x]\nfile = 'absent'".into(), "line 2: material `x`: ./absent: "),
        ("[materials.x]\nfile = 'a'\nid = 1.5".into(), "line 3: material `x`: `id` must be a whole"),
        ("units = 'si'".into(), "there is no material"),
        (grid("points", "point"), "line 6: unknown key `point`; did you mean `points`?"),
        (grid("1e-6", "0"), "line 7: `pressure` must be [min, max]"),
        (grid("20", "1"), "line 6: cannot tabulate: an axis needs at least 2 nodes"),
        (grid("20", "4000000000"), "line 6: cannot tabulate: a table may have at most"),
    ];
    for (text, expected) in cases {
        let message = refusal(&text);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn limits_are_enforced_before_any_work() {
    let many = |count| -> String {
        let materials = (0..count).map(|i| AIR.replace("air", &format!("m{i}")));
        materials.collect()
    };
    assert_eq!(load(&many(1024)).names().len(), 1024);
    assert!(refusal(&many(1025)).contains("1025 materials are more than the limit of 1024"));
    let large = many(100) + &GRID.replace("20", "4000");
    assert!(refusal(&large).contains("47.7 GiB, more than the limit of 4 GiB"));
}

#[test]
fn bytes_give_the_same_bits_without_the_files() {
    let grid = "[table]\npoints = 9\npressure = [1e-3, 0.5]\ntemperature = [200, 900]";
    for grid in ["", grid] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("air.csv"), AIR_CSV).unwrap();
        let text = format!("{AIR}[materials]\na.file = 'air.csv'\nb.file = 'air.csv'\n{grid}");
        let closure = Closure::from_toml(&text, folder.path()).unwrap();
        let closure = closure.with_floor(300.0);
        assert_eq!(closure.table_paths().len(), 1);
        drop(folder);

        let copy = Closure::from_bytes(&closure.to_bytes()).unwrap();
        let fractions = [0.2, 0.3, 0.5];
        assert_is_air(&copy, 0.5, &fractions);
        for e in [0.4, 0.01] {
            let cell = Cell::new(3.0, e, &fractions);
            assert_eq!(copy.solve(cell), closure.solve(cell));
        }
        assert_eq!(copy.to_bytes(), closure.to_bytes());
    }
}

#[test]
fn damaged_bytes_are_refused_by_name() {
    let bytes = load(AIR).to_bytes();
    let error = |bytes: &[u8]| Closure::from_bytes(bytes).unwrap_err();
    for at in 0..bytes.len() {
        assert!(matches!(error(&bytes[..at]).kind(), LoadErrorKind::Truncated { .. }));
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(matches!(error(&flipped).kind(), LoadErrorKind::Damaged(_)));
    }
    assert!(matches!(error(AIR.as_bytes()).kind(), LoadErrorKind::NotAClosure));
}

#[test]
fn the_papers_stopping_test_is_the_same_in_any_units() {
    for (units, kj_per_g) in [("gpa", 1.0), ("si", 1e6), ("cgs", 1e10)] {
        let closure = load(&format!("units = '{units}'\n{AIR}")).with_method(Method::Newton);
        let evaluations = |energy_error: f64| {
            let t = 100.0 + energy_error * kj_per_g / 0.001;
            let cell = Cell::new(1.0, 0.1, &[1.0]).with_guess(0.0004 * t, t);
            closure.solve(cell).evaluations
        };
        assert_eq!(evaluations(0.15e-12), 1, "{units}");
        assert!(evaluations(0.35e-12) > 1, "{units}");
    }
}

#[test]
fn a_stored_closure_of_version_1_opens() {
    // `AIR`, `AIR_CSV` as a second material, both tabulated, and a floor at 300 K.
    let closure = Closure::from_bytes(include_bytes!("data/closure-v1.bin")).unwrap();
    assert_eq!(closure.names(), ["air", "tabulated"]);
    assert_is_air(&closure, 0.5, &[0.4, 0.6]);
    assert_eq!(closure.solve(Cell::new(3.0, 0.01, &[0.4, 0.6])).temperature, 300.0);
}

#[test]
fn a_looser_tolerance_is_checked_saves_work_and_travels_with_the_bytes() {
    let copper = "model = 'simple-macaw', a = 7.3, b = 3.9, cv_inf = 3.89e-4, rho0 = 8.952, t0 = 150, gamma_c = 0.5";
    let strict = load(&format!("materials.copper = {{ {copper} }}\n{AIR}"));
    for relative in [0.0, 1e-13, 2e-3, -1e-6, f64::NAN] {
        let message = strict.clone().with_tolerance(relative).unwrap_err().to_string();
        assert!(message.ends_with("but must be from 1e-12 to 1e-3"), "{message}");
    }
    let (cell, cold) = (Cell::new(0.12, 1.0, &[0.99, 0.01]), Cell::new(1.0, -1.0, &[0.0, 1.0]));
    let loose = strict.clone().with_tolerance(1e-3).unwrap();
    assert!(loose.solve(cell).evaluations < strict.solve(cell).evaluations);
    assert!((loose.solve(cell).pressure / strict.solve(cell).pressure - 1.0).abs() < 1e-2);
    for closure in [loose.clone(), loose.clone().with_floor(10.0), loose.with_floor(f64::NAN)] {
        let copy = Closure::from_bytes(&closure.to_bytes()).unwrap();
        assert_eq!((copy.tolerance(), copy.solve(cell)), (1e-3, closure.solve(cell)));
        assert_eq!(
            copy.solve(cold).temperature.to_bits(),
            closure.solve(cold).temperature.to_bits()
        );
    }
}
