//! Measures how far a table strays from the material that it was made from.

use thermo_core::kernel::Blend;
use thermo_core::{Material, PressureEos};

use crate::{Axis, PressureTable, TableError};

/// A table's interpolation error, measured at the centre of every cell.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// Of the specific volume, relative to it.
    pub volume: Deviation,
    /// Of the energy, relative to the largest of |e|, |P|τ and c_v T, since e itself may cross zero.
    pub energy: Deviation,
}

/// The relative error of one quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// The mean over the cells.
    pub mean: f64,
    /// The largest.
    pub max: f64,
    /// The pressure at which it is largest.
    pub worst_pressure: f64,
    /// The temperature at which it is largest.
    pub worst_temperature: f64,
}

impl Accuracy {
    pub(crate) fn measure(table: &PressureTable, material: &Material) -> Result<Self, TableError> {
        let (pressures, temperatures) = (centres(table.pressures()), centres(table.temperatures()));
        let weight = 1.0 / (pressures.len() * temperatures.len()) as f64;
        let (mut volume, mut energy) = (Deviation::default(), Deviation::default());
        let mut blend = Blend::pure(material);
        for &t in &temperatures {
            for &p in &pressures {
                let exact = blend.try_at_pressure(p, t).map_err(|cause| TableError::NoState {
                    pressure: p,
                    temperature: t,
                    cause,
                })?;
                let found = table.at_pressure(p, t);
                let scale = exact.e.abs().max(p.abs() * exact.tau).max(exact.cv() * t);
                volume.add((found.tau / exact.tau - 1.0).abs(), weight, p, t);
                energy.add((found.e - exact.e).abs() / scale, weight, p, t);
            }
        }
        Ok(Self { volume, energy })
    }
}

impl Deviation {
    fn add(&mut self, error: f64, weight: f64, p: f64, t: f64) {
        self.mean += weight * error;
        if error >= self.max {
            (self.max, self.worst_pressure, self.worst_temperature) = (error, p, t);
        }
    }
}

fn centres(axis: &Axis) -> Vec<f64> {
    let intervals = axis.nodes().array_windows();
    intervals.map(|&[low, high]| low.midpoint(high)).collect()
}
