//! Closes three cells of water and air. The other languages' clients must print the same numbers.

use pte_closure::{Answers, Cells, Closure, Field, Given, Layout, Matrix};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let closure = Closure::from_file("water-air.toml")?;
    let y = [0.0, 1.0, 0.5, 0.5, 0.999, 0.001];
    let y = Matrix::new(&y, 2, Layout::CellMajor)?;

    // The initial state, from pressure and temperature.
    let (p0, t0) = ([1e5, 1e7, 1e9], [300.0, 400.0, 600.0]);
    let (mut tau, mut e) = ([0.0; 3], [0.0; 3]);
    let cells = Cells::given(Given::PressureTemperature, &p0, &t0, y.clone());
    let answers = Answers::new().with(Field::Volume, &mut tau);
    closure.solve_batch(cells, answers.with(Field::Energy, &mut e))?;

    // Each step starts from the pressures and temperatures of the last.
    let (mut p, mut t, mut c) = ([1e6; 3], [350.0; 3], [0.0; 3]);
    let answers = Answers::new()
        .with(Field::Pressure, &mut p)
        .with(Field::Temperature, &mut t)
        .with(Field::SoundSpeed, &mut c)
        .as_guess();
    let summary = closure.solve_batch(Cells::new(&tau, &e, y), answers)?;

    assert_eq!(summary.failed(), 0);
    for i in 0..3 {
        assert!((p[i] / p0[i] - 1.0).abs() < 1e-9 && (t[i] / t0[i] - 1.0).abs() < 1e-9);
        println!("{} {} {}", p[i], t[i], c[i]);
    }
    Ok(())
}
