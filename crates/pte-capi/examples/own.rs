//! A model and a table of one's own, beside water and air. `own.c` and `own.f90` must print the same numbers.

use pte_closure::eos_table::Table;
use pte_closure::thermo_core::{Declaration, End, Tension, VolumeEos, VolumeState};
use pte_closure::{Answers, Cells, Closure, Field, Given, Layout, Material, Matrix, OwnMaterials};

const CELLS: usize = 100;

/// A dense gas: P = a/τ² + RT/τ and e = a/τ + c_v T.
struct DenseGas {
    a: f64,
    r: f64,
    cv: f64,
}

impl VolumeEos for DenseGas {
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        let (cold, warm) = (self.a / (tau * tau), self.r * t / tau);
        VolumeState {
            pressure: cold + warm,
            e: self.a / tau + self.cv * t,
            dp_dtau: -(2.0 * cold + warm) / tau,
            dp_dt: self.r / tau,
            de_dtau: -cold,
            de_dt: self.cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        0.1
    }

    fn declaration(&self) -> Option<Declaration> {
        let gas = Declaration::new().keeping_maxwell().with_tension(Tension::None);
        Some(gas.with_ends(End::Open, End::Open))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (rho, t) = ([0.001, 1000.0], [100.0, 2000.0]);
    let p = t.map(|t| rho.map(|rho| 2077.0 * rho * t)).concat();
    let e = t.map(|t| [3116.0 * t; 2]).concat();

    let gas = DenseGas { a: 500.0, r: 190.0, cv: 650.0 };
    let own = OwnMaterials::new()
        .with_material("dense", Material::from_volume_eos(gas))
        .with_table("helium", Table::on_density_grid(&rho, &t, &p, &e, None)?);
    let closure = Closure::from_file_with("water-air.toml", own)?;

    let p0: [f64; CELLS] = std::array::from_fn(|i| 1e5 * (1 + i * i) as f64 / 16.0);
    let t0: [f64; CELLS] = std::array::from_fn(|i| (300 + 10 * i) as f64);
    let y = [0.0, 0.25, 0.5, 0.25].repeat(CELLS);
    let y = Matrix::new(&y, 4, Layout::CellMajor)?;
    let [mut tau, mut e, mut p, mut t, mut c] = [[0.0; CELLS]; 5];
    let initial = Answers::new().with(Field::Volume, &mut tau).with(Field::Energy, &mut e);
    closure.solve_batch(Cells::given(Given::PressureTemperature, &p0, &t0, y.clone()), initial)?;
    let answers = Answers::new()
        .with(Field::Pressure, &mut p)
        .with(Field::Temperature, &mut t)
        .with(Field::FrozenSoundSpeed, &mut c);
    closure.solve_batch(Cells::new(&tau, &e, y), answers)?;

    for i in 0..CELLS {
        // The dense gas's volume is the root of a quadratic, and the other two are ideal.
        let rt = 190.0 * t0[i];
        let dense = (rt + (rt * rt + 4.0 * 500.0 * p0[i]).sqrt()) / (2.0 * p0[i]);
        let exact = 0.5 * dense + 0.25 * (287.0 + 2077.0) * t0[i] / p0[i];
        let errors = [tau[i] / exact, p[i] / p0[i], t[i] / t0[i]].map(|ratio| (ratio - 1.0).abs());
        assert!(errors.iter().all(|&error| error < 1e-10));
        println!("{} {} {}", p[i], t[i], c[i]);
    }
    Ok(())
}
