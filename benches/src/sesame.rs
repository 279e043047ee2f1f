//! The workloads on SESAME copper and aluminium, which `PTE_DATA` must hold.

use std::path::PathBuf;

use eos_table::{Interpolation, ReadOptions, Table};
use pte_bench::workloads::{Domain, Preset, Workload};
use thermo_core::{Material, Mixture};

use crate::{Result, SEED, Scenario};

/// The ways to read the tables, each of which is the first part of a workload's name.
pub const READINGS: [&str; 3] = ["bilinear", "smooth", "extended"];

/// The second parts.
pub const SESAME_CELLS: [&str; 6] =
    ["pure", "warm", "cold", "expanded-warm", "expanded-cold", "gas"];

/// The files of a workload's tables.
pub fn files(cells: &str) -> Result<Vec<PathBuf>> {
    let data = PathBuf::from(std::env::var_os("PTE_DATA").ok_or("PTE_DATA is not set")?);
    let names =
        if ["pure", "gas"].contains(&cells) { &["copper"][..] } else { &["copper", "aluminium"] };
    Ok(names.iter().map(|name| data.join(format!("tables/{name}.sesame"))).collect())
}

pub(crate) fn scenario(reading: &str, name: &str, count: usize) -> Result<Scenario> {
    let interpolation =
        if reading == "bilinear" { Interpolation::Bilinear } else { Interpolation::Smooth };
    let open = |path| -> Result<Material> {
        let table =
            Table::open(path, ReadOptions::default().interpolation(interpolation))?.material();
        Ok(if reading == "extended" { table.extended(None)? } else { table })
    };
    let gas = (name == "gas").then(|| Ok(Preset::Ideal.material()));
    let mixture = Mixture::new(
        gas.into_iter().chain(files(name)?.into_iter().map(open)).collect::<Result<Vec<_>>>()?,
    );
    let mut cells = if name.starts_with("expanded") {
        expanded(&mixture, count)?
    } else {
        Workload::warm(&mixture, Domain::new([1e-4, 500.0], [250.0, 3e4]), count, SEED)?
    };
    let is_warm = !name.ends_with("cold");
    if !is_warm {
        cells.p_guess.fill(f64::NAN);
        cells.t_guess.fill(f64::NAN);
    }
    Ok(Scenario { mixture, cells, is_warm })
}

/// Warm cells at 1e-5 to 1 of normal density and 300 to 20,000 K. Six in ten are in a dome.
fn expanded(mixture: &Mixture, count: usize) -> Result<Workload> {
    // The pressures that are drawn serve as the shares of normal density.
    let mut cells = Workload::warm(mixture, Domain::new([1e-5, 1.0], [300.0, 2e4]), count, SEED)?;
    for (i, fractions) in cells.fractions.chunks(cells.materials).enumerate() {
        let tau = mixture.at_pressure(1e-4, 300.0, fractions)?.tau / cells.p_true[i];
        let state = mixture.at_volume(tau, cells.t_true[i], fractions)?;
        cells.p_guess[i] *= state.pressure / cells.p_true[i];
        (cells.tau[i], cells.e[i], cells.p_true[i]) = (tau, state.e, state.pressure);
    }
    Ok(cells)
}
