//! Entropies, saturation curves and holes: read, stored, and damaged.

use rand_mt::Mt64;
use thermo_core::Quantity;

use super::*;
use crate::{FileError, Interpolation, ReadOptions, Table};

/// The gas of [`total`] with the curve of [`DOME`], as version 2 holds it. This file never changes.
const STORED: &[u8] = include_bytes!("../../../tests/data/extras-v2.eos");

const DENSITIES: [f64; 3] = [1.0, 2.0, 4.0];
const TEMPERATURES: [f64; 4] = [0.0, 100.0, 200.0, 400.0];

/// The start of a record 401. The first row is at T = 0.
const DOME: [f64; 9] = [4.0, 0.0, 0.5, 2.0, 8.0, 0.0, 10.0, 20.0, 30.0];
const BOILING_POINTS: [[f64; 2]; 3] = [[10.0, 0.5], [20.0, 2.0], [30.0, 8.0]];

/// Of an ideal gas with R = 2 and c_v = 3, at densities and temperatures that are powers of two apart.
fn entropy(rho: f64, t: f64) -> f64 {
    5.0 + std::f64::consts::LN_2 * (3.0 * (t / 100.0).log2().round() - 2.0 * rho.log2().round())
}

fn free_energy(rho: f64, t: f64) -> f64 {
    if t == 0.0 { 0.0 } else { t * (3.0 - entropy(rho, t)) }
}

fn at_nodes(value: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    TEMPERATURES.iter().flat_map(|&t| DENSITIES.map(|rho| value(rho, t))).collect()
}

/// Record 301 of that gas.
fn total(free_energy: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let (pressures, energies) = (at_nodes(|rho, t| 2.0 * rho * t), at_nodes(|_, t| 3.0 * t));
    [&[3.0, 4.0][..], &DENSITIES, &TEMPERATURES, &pressures, &energies, &at_nodes(free_energy)]
        .concat()
}

fn dome() -> Vec<f64> {
    [&DOME[..], &[1.0; 16]].concat()
}

/// The binary and the ASCII file of these records 301 and 401.
fn sesame(total: &[f64], dome: &[f64]) -> [Vec<u8>; 2] {
    let [first, second] = [total, dome].map(|record| record.len() as f64);
    let directory = [1.0, 0.0, 1.0, 7.0, 11.0, 6.0];
    let index = [7.0, 0.0, 0.0, 1.0, 2.0, 301.0, 401.0, first, second, 11.0, 11.0 + first];
    let mut text = String::new();
    for (flag, record, words) in [(0, 301, total), (1, 401, dome)] {
        writeln!(text, " {flag}     7{record:6}{:6}   r", words.len()).unwrap();
        for line in words.chunks(5) {
            text.extend(line.iter().map(|&word| fortran(word, 24)).chain(["\n".into()]));
        }
    }
    [little_endian(&[&directory[..], &index, total, dome].concat()), text.into_bytes()]
}

fn swift(entropy: impl Fn(f64, f64) -> String) -> String {
    let row = |rho, t| format!("{} {} 0 {}\n", 3.0 * t, 2.0 * rho * t, entropy(rho, t));
    let rows = TEMPERATURES.iter().flat_map(|&t| DENSITIES.map(|rho| row(rho, t)));
    format!("3 4\n1 2 4\n0 100 200 400\n{}", rows.collect::<String>())
}

#[track_caller]
fn assert_entropies(grid: &Grid, factor: f64) {
    let (cold, warm) = grid.extras.entropies.as_ref().unwrap().split_at(3);
    assert!(cold.iter().all(|entropy| entropy.is_nan()));
    for (found, expected) in warm.iter().zip(&at_nodes(entropy)[3..]) {
        assert!((found / (factor * expected) - 1.0).abs() < 1e-14, "{found} {expected}");
    }
}

#[test]
fn entropies_and_boiling_points_are_read_and_converted() {
    for file in sesame(&total(free_energy), &dome()) {
        let grid = read(&file, None, Units::Si).unwrap();
        assert_entropies(&grid, 1e6);
        assert_eq!(grid.extras.boiling_points, BOILING_POINTS.map(|[t, p]| [t, 1e9 * p]));
    }
    let grid = import(swift(|rho, t| entropy(rho, t).to_string()));
    assert_entropies(&grid, Units::Si.factor_to(Units::Gpa, Quantity::Energy));
}

#[test]
fn zeros_and_junk_are_no_entropy() {
    let stand_ins: [fn(f64, f64) -> f64; 4] =
        [|_, _| 0.0, |_, t| 3.0 * t, |_, _| -1.0, |rho, t| 1e3 * (rho * t).sin()];
    for stand_in in stand_ins {
        for file in sesame(&total(stand_in), &dome()) {
            assert_eq!(import(file).extras.entropies, None);
        }
        assert!(import(swift(|rho, t| stand_in(rho, t).to_string())).extras.is_empty());
    }
    assert!(import(swift(|_, _| "****".into())).extras.is_empty());
}

#[test]
fn a_damaged_dome_is_left_out() {
    let changed = |word: usize, value| {
        let mut dome = dome();
        dome[word] = value;
        dome
    };
    let domes =
        [changed(0, 5.0), changed(0, 4e9), changed(3, 9.0), changed(7, -1.0), vec![0.0], vec![]];
    let mut files: Vec<_> =
        domes.iter().flat_map(|dome| sesame(&total(free_energy), dome)).collect();
    let [_, text] = sesame(&total(free_energy), &dome());
    files.push(String::from_utf8(text).unwrap().replace("5.00000000000000000E-01", "?").into());
    for file in files {
        let grid = import(file);
        assert_entropies(&grid, 1.0);
        assert!(grid.extras.boiling_points.is_empty());
    }
}

#[test]
fn a_stored_table_keeps_both_and_gives_the_bits_of_its_source() {
    let [file, _] = sesame(&total(free_energy), &dome());
    for interpolation in [Interpolation::Bilinear, Interpolation::Smooth] {
        let options = ReadOptions::default().interpolation(interpolation);
        let [source, stored] = [&file, STORED].map(|file| {
            let table = Table::from_bytes(file, options).unwrap();
            assert_eq!(table.to_bytes(), STORED);
            let state = table.material().at_volume(0.4, 250.0).unwrap();
            (state, table.material().entropy(&state))
        });
        assert_eq!(source, stored);
    }
    assert_eq!(STORED[8], 2);
    assert_entropies(&crate::eos_file::decode(STORED).unwrap().grid, 1.0);
    let [plain, _] = sesame(&total(|_, _| 0.0), &[]);
    assert_eq!(Table::from_bytes(&plain, ReadOptions::default()).unwrap().to_bytes()[8], 1);
}

#[test]
fn stored_extras_that_do_not_fit_are_refused() {
    let changes: [fn(&mut Grid); 4] = [
        |grid| grid.extras.entropies = Some(vec![1.0]),
        |grid| grid.extras.entropies = Some(vec![f64::INFINITY; 12]),
        |grid| grid.extras.boiling_points.reverse(),
        |grid| grid.kind = GridKind::Pressure,
    ];
    for change in changes {
        let mut contents = crate::eos_file::decode(STORED).unwrap();
        change(&mut contents.grid);
        let found = Table::from_bytes(&crate::eos_file::encode(&contents), ReadOptions::default());
        assert!(matches!(found, Err(FileError::Damaged { .. })));
    }
}

#[test]
fn one_node_in_a_hundred_may_be_a_hole() {
    let row = |node: u32| {
        let (rho, t) = (1 + node % 10, 1 + node / 10);
        format!("{rho},{t},{},{t}\n", rho * t)
    };
    let whole = format!("rho,T,P,e\n{}", (0..100).map(row).collect::<String>());
    let one_hole = whole.replace("\n5,5,25,5", "\n5,5,25,inf");
    let table = Table::from_bytes(one_hole.as_bytes(), ReadOptions::default()).unwrap();
    assert!((4.0..6.0).contains(&table.material().at_volume(0.2, 5.0).unwrap().e));
    let stored = Table::from_bytes(&table.to_bytes(), ReadOptions::default()).unwrap();
    assert_eq!(stored.to_bytes(), table.to_bytes());

    let two_holes = one_hole.replace("\n7,7,49", "\n7,7,nan");
    assert_refused(&two_holes, "line 68: the pressure is not finite at density 7e0");
    assert_refused(&two_holes, "may have 1 such nodes, and this has 2");
    assert_refused(one_hole.replace("rho,T,P", "P,T,rho"), "line 46: the energy is not finite");
    let on_axis = whole.replace("rho,T,P", "P,T,rho").replace("\n7,7,", "\nnan,7,");
    assert_refused(on_axis, "line 68: the pressure is not finite");
    assert_refused(
        ascii(1, 15).replace(" 7.75000000E+00", " 7.75000000+999"),
        "line 9: the energy",
    );
}

#[test]
fn no_mutation_panics() {
    const ODD_WORDS: [f64; 8] = [0.0, -1.0, 1.0, 4e9, 1e-310, 1e308, f64::INFINITY, f64::NAN];
    let [binary, text] = sesame(&total(free_energy), &dome());
    let swift = swift(|rho, t| entropy(rho, t).to_string());
    let mut random = Mt64::new(12);
    let mut below = |limit: usize| random.next_u64() as usize % limit;
    for file in [&binary[..], &text, swift.as_bytes(), CSV.as_bytes(), STORED] {
        let mut opened = 0;
        for round in 0..2000 {
            let mut mutant = file.to_vec();
            for _ in 0..=below(3) {
                // Counted from the end, the numbers of both binary formats are aligned.
                let word = file.len() - 8 * (1 + below(file.len() / 8));
                match below(3) {
                    0 => mutant[word..word + 8].copy_from_slice(&ODD_WORDS[below(8)].to_le_bytes()),
                    1 => mutant[below(file.len())] = b"0123456789-+.E \n"[below(16)],
                    _ => mutant[below(file.len())] ^= 1 << below(8),
                }
            }
            if file == STORED {
                let envelope = pte_text::envelope::Envelope { magic: *b"\x89PTE-EOS", version: 2 };
                mutant = envelope.seal(|body| body.extend(&mutant[28..]));
            }
            let interpolation = [Interpolation::Bilinear, Interpolation::Smooth][round % 2];
            let options =
                ReadOptions::default().interpolation(interpolation).tension(round % 4 > 1);
            if let Ok(table) = Table::from_bytes(&mutant, options) {
                let copy = Table::from_bytes(&table.to_bytes(), options).unwrap();
                let [first, second] =
                    [table, copy].map(|t| format!("{:?}", t.material().at_volume(0.4, 250.0)));
                assert_eq!(first, second);
                opened += 1;
            }
        }
        assert!(opened > 0);
    }
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn real_tables_have_what_their_files_hold() {
    for (name, has_entropies) in [
        ("aluminium.sesame", true),
        ("copper.sesame", true),
        ("SS08_water.txt", true),
        ("CMS19_H.txt", true),
        ("SESAME_iron_2140.txt", false),
        ("SESAME_water_7154.txt", true),
    ] {
        assert_eq!(
            import(reference_file(name)).extras.entropies.is_some(),
            has_entropies,
            "{name}"
        );
    }
    let curve = import(reference_file("aluminium.sesame")).extras.boiling_points;
    assert_eq!(curve.last().unwrap()[0].round(), 7036.0);
    Table::from_bytes(&reference_file("CMS19_H.txt"), ReadOptions::default()).unwrap();
}
