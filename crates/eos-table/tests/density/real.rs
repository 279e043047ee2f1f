//! The properties of a stable material, on real SESAME tables.

use std::path::Path;

use eos_table::{DensityTable, ReadOptions, Table, TableKind};
use thermo_core::VolumeEos;

use crate::{assert_close, properties, smooth};

fn open(name: &str, tension: bool) -> DensityTable {
    let data = std::env::var("PTE_DATA").expect("PTE_DATA names the reference data");
    let path = Path::new(&data).join("tables").join(name);
    let table = Table::open(path, ReadOptions::default().tension(tension)).unwrap();
    match table.kind() {
        TableKind::Density(table) => table.clone(),
        _ => panic!("{name} is not a ρ-T table"),
    }
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn real_tables_become_stable_and_keep_their_sound_data() {
    for name in [
        "copper.sesame",
        "aluminium.sesame",
        "iron-big-endian.sesame",
        "SESAME_iron_2140.txt",
        "SESAME_water_7154.txt",
    ] {
        for tension in [false, true] {
            let table = open(name, tension);
            assert_eq!(table.report().remaining, [], "{name}");
            properties::check_all(&table, 20_000);
            assert!(properties::sound_cells_are_bilinear(&table) > 0.8, "{name}");

            let table = smooth(&table);
            assert_eq!(table.report().remaining, [], "{name}");
            properties::check_all(&table, 20_000);
            assert!(properties::share_of_nodes_kept(&table) > 0.95, "{name}");
        }
    }
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn cold_copper_at_one_bar_has_the_density_of_plain_interpolation() {
    let table = open("copper.sesame", false);
    let (rho, t) = (table.densities().nodes(), table.temperatures().nodes());
    for j in 0..25 {
        let node = |i: usize| {
            [j, j + 1].map(|j| 0.5 * table.pressures()[j * rho.len() + i]).iter().sum::<f64>()
        };
        let i = (0..rho.len()).rfind(|&i| node(i) <= 1e-4).unwrap();
        let plain = rho[i] + (rho[i + 1] - rho[i]) * (1e-4 - node(i)) / (node(i + 1) - node(i));
        let found = table.volume(1e-4, 0.5 * (t[j] + t[j + 1])).unwrap();
        assert_close(1.0 / found, plain, 1e-14);
    }
}
