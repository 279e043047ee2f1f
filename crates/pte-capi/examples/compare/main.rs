//! The Rust side of `cargo xtask clients`, which has every language solve the same cells.
//!
//! `compare COUNT` writes cells.bin: columns of τ, e, two fractions and the guessed P and T.
//! `compare COUNT REPEATS` solves them, writes columns of P, T, c and the status to answers.bin, and
//! prints the least processor time that a solve took, in seconds. So do the other languages' programs.

use std::error::Error;
use std::ffi::c_long;
use std::fs;

use pte_closure::{Answers, Cells, Closure, Field, Layout, Matrix};
use rand_mt::Mt64;

// SAFETY: this is the declaration of POSIX, whose clock counts microseconds of processor time.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn clock() -> c_long;
}

fn main() -> Result<(), Box<dyn Error>> {
    let closure = Closure::from_file("water-air.toml")?;
    let numbers: Result<Vec<usize>, _> =
        std::env::args().skip(1).map(|word| word.parse()).collect();
    match numbers?[..] {
        [count] => write_cells(&closure, count),
        [count, repeats] => solve(&closure, count, repeats),
        _ => Err("usage: compare COUNT [REPEATS]".into()),
    }
}

/// Mixed cells with guesses that are up to 1% off. One in ten thousand has no solution.
fn write_cells(closure: &Closure, count: usize) -> Result<(), Box<dyn Error>> {
    let mut random = Mt64::new(1);
    let mut between =
        |low: f64, high: f64| low * (high / low).powf(random.next_u64() as f64 / u64::MAX as f64);
    let mut columns = vec![0.0; 6 * count];
    for cell in 0..count {
        let (p, t, air) = (between(1e5, 1e9), between(300.0, 2000.0), between(1e-6, 1.0));
        let state = closure.mixture().at_pressure(p, t, &[1.0 - air, air])?;
        let e = if cell % 10_000 == 0 { -1e7 } else { state.e };
        let row = [state.tau, e, 1.0 - air, air, p * between(0.99, 1.01), t * between(0.99, 1.01)];
        for (column, value) in row.into_iter().enumerate() {
            columns[column * count + cell] = value;
        }
    }
    Ok(fs::write("cells.bin", bytes(&columns))?)
}

fn solve(closure: &Closure, count: usize, repeats: usize) -> Result<(), Box<dyn Error>> {
    let file = fs::read("cells.bin")?;
    let numbers: Vec<f64> = file.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    let column = |index: usize| &numbers[index * count..][..count];
    let fractions = Matrix::new(&numbers[2 * count..4 * count], 2, Layout::MaterialMajor)?;
    let cells = Cells::new(column(0), column(1), fractions).with_guess(column(4), column(5));

    let [mut p, mut t, mut c] = [(); 3].map(|()| vec![0.0; count]);
    let mut status = vec![0; count];
    let mut least = c_long::MAX;
    for _ in 0..repeats {
        let start = clock();
        let answers = Answers::new()
            .with(Field::Pressure, &mut p)
            .with(Field::Temperature, &mut t)
            .with(Field::SoundSpeed, &mut c)
            .with_status_codes(&mut status);
        closure.solve_batch(cells.clone(), answers)?;
        least = least.min(clock() - start);
    }
    println!("{}", least as f64 / 1e6);

    let mut answers = bytes(&[p, t, c].concat());
    answers.extend(status.into_iter().flat_map(i32::to_ne_bytes));
    Ok(fs::write("answers.bin", answers)?)
}

fn bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|x| x.to_ne_bytes()).collect()
}
