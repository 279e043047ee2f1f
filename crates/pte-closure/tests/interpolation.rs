//! The key `interpolation`, at the top of a materials file and in one material.

use pte_closure::eos_table::Interpolation::{self, Bilinear, Smooth};
use pte_closure::eos_table::{ReadOptions, Table, TableKind};
use pte_closure::{Cell, Closure, LoadError, OwnMaterials, Status};

const TABLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../eos-table/tests/data");

fn load(text: &str) -> Result<Closure, LoadError> {
    Closure::from_toml(text, TABLES)
}

/// That of each material, which must survive the closure's bytes.
fn interpolations(closure: &Closure) -> Vec<Option<Interpolation>> {
    let [original, copy] =
        [closure, &Closure::from_bytes(&closure.to_bytes()).unwrap()].map(|closure| {
            let of = |material| match closure.table(material)?.kind() {
                TableKind::Density(table) => Some(table.interpolation()),
                _ => None,
            };
            (0..closure.names().len()).map(of).collect::<Vec<_>>()
        });
    assert_eq!(original, copy);
    original
}

#[test]
fn the_top_of_the_file_sets_the_default_for_density_tables() {
    let materials = "[materials]
        plain = { file = 'density-v1.eos' }
        bilinear = { file = 'density-v1.eos', interpolation = 'bilinear' }
        smooth = { file = 'density-v1.eos', interpolation = 'Smooth' }
        rational = { file = 'pressure-v1.eos' }
        model = { model = 'ideal-gas', cp = 1.4, cv = 1 }";
    for (top, default) in [("", Bilinear), ("interpolation = 'smooth'\n", Smooth)] {
        let found = interpolations(&load(&[top, materials].concat()).unwrap());
        assert_eq!(found, [Some(default), Some(Bilinear), Some(Smooth), None, None]);
    }
}

#[test]
fn an_own_table_keeps_its_interpolation_unless_the_file_has_one() {
    for (opened, text, expected) in [
        (Smooth, "", Smooth),
        (Smooth, "interpolation = 'bilinear'", Bilinear),
        (Bilinear, "interpolation = 'smooth'", Smooth),
        (Bilinear, "interpolation = 'bilinear'\nmaterials.gas.interpolation = 'smooth'", Smooth),
    ] {
        let options = ReadOptions::default().interpolation(opened);
        let table = Table::open(format!("{TABLES}/density-v1.eos"), options).unwrap();
        let own = OwnMaterials::new().with_table("gas", table);
        assert_eq!(
            interpolations(&Closure::from_toml_with(text, "", own).unwrap()),
            [Some(expected)]
        );
    }
}

#[test]
fn a_misplaced_or_unknown_interpolation_is_named() {
    let misplaced =
        "line 2: material `m`: `interpolation` must be left out: only a table on a density";
    let model = "materials.m = { model = 'ideal-gas', cp = 1.4, cv = 1 }";
    for (text, cause) in [
        ("materials.m.file = 'pressure-v1.eos'\nmaterials.m.interpolation = 'smooth'", misplaced),
        ("materials.m.model = 'ideal-gas'\nmaterials.m.interpolation = 'bilinear'", misplaced),
        (
            &format!("interpolation = 'smoth'\n{model}"),
            "line 1: unknown interpolation `smoth`; did you mean `smooth`",
        ),
        (&format!("interpolation = 'rational'\n{model}"), "one of: bilinear, smooth"),
        (&format!("{model}\ntable.interpolation = 'smooth'"), "one of: rational"),
    ] {
        let error = load(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_table_of_version_2_makes_bytes_of_version_2() {
    let closure = load("interpolation = 'smooth'\nmaterials.m.file = 'extras-v2.eos'").unwrap();
    let stored = include_bytes!("data/closure-extras-v2.bin");
    let copy = Closure::from_bytes(stored).unwrap();
    assert_eq!((stored[8], &closure.to_bytes()[..]), (2, &stored[..]));
    let cell = Cell::new(0.4, 750.0, &[1.0]);
    assert_eq!(closure.solve(cell).status, Status::Ok);
    assert_eq!(copy.solve(cell), closure.solve(cell));
    assert_eq!(load("materials.m.file = 'density-v1.eos'").unwrap().to_bytes()[8], 1);
}
