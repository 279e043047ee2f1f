//! A ρ-T table as a material on its own grid, with phase change.

mod branches;
mod build;
mod curve;
mod equal_area;
mod mend;
mod phases;
mod report;
mod rising;
mod sheet;
mod strays;
mod surface;

use std::{fmt, sync::Arc};

use thermo_core::{
    Declaration, Interval, Material, Saturation, Tension, VolumeEos, VolumeState, shielded,
};

use crate::error::count_nodes;
use crate::{Axis, TableError};
use build::{Built, Draft};
pub use phases::Phases;
pub use report::{Defect, Finding, Repair, StabilityReport};
use sheet::Level;

/// Pressures and energies on a grid of densities and temperatures, made stable. Clones share it.
///
/// Sound data are interpolated bilinearly. A loop or flat becomes a plateau on which two phases
/// coexist, and energies are made to rise with temperature; [`report`](Self::report) lists each change.
///
/// ```
/// use eos_table::{DensityTable, Phases};
/// use thermo_core::VolumeEos;
///
/// // The van der Waals fluid, in units of its critical point.
/// let densities: Vec<f64> = (0..280).map(|i| 0.01 * f64::from(i)).collect();
/// let temperatures: Vec<f64> = (0..40).map(|j| 0.505 + 0.02 * f64::from(j)).collect();
/// let (mut pressures, mut energies) = (Vec::new(), Vec::new());
/// for t in &temperatures {
///     for rho in &densities {
///         pressures.push(8.0 * rho * t / (3.0 - rho) - 3.0 * rho * rho);
///         energies.push(4.0 * t - 3.0 * rho);
///     }
/// }
/// let table = DensityTable::new(densities, temperatures, pressures, energies, Phases::Equilibrium)?;
///
/// let boiling = table.saturation(0.9).unwrap();
/// assert!((boiling.pressure - 0.647).abs() < 1e-3);
/// assert_eq!(table.at_volume(1.0, 0.9).pressure, boiling.pressure);
/// assert!((table.critical_temperature().unwrap() - 1.0).abs() < 1e-3);
/// # Ok::<(), eos_table::TableError>(())
/// ```
#[derive(Clone)]
pub struct DensityTable(Arc<Shared>);

struct Shared {
    densities: Axis,
    temperatures: Axis,
    pressures: Vec<f64>,
    energies: Vec<f64>,
    phases: Phases,
    built: Built,
}

/// No value may be larger, so that differences and areas cannot overflow.
const LARGEST_VALUE: f64 = 1e100;

impl DensityTable {
    /// From the values at density `i` and temperature `j`, each at index `j * densities.len() + i`.
    ///
    /// Both axes must rise strictly, and may start at zero. Any consistent units will do.
    pub fn new(
        densities: Vec<f64>,
        temperatures: Vec<f64>,
        pressures: Vec<f64>,
        energies: Vec<f64>,
        phases: Phases,
    ) -> Result<Self, TableError> {
        shielded(|| {
            let (densities, temperatures) = (Axis::new(densities)?, Axis::new(temperatures)?);
            let (rho, t) = (densities.nodes(), temperatures.nodes());
            for (quantity, value) in [("density", rho[0]), ("temperature", t[0])] {
                if value < 0.0 {
                    return Err(TableError::NegativeAxis { quantity, value });
                }
            }
            let expected = count_nodes(rho.len(), t.len())?;
            for (quantity, values) in [("pressure", &pressures), ("energy", &energies)] {
                let found = values.len();
                if found != expected {
                    return Err(TableError::WrongLength { expected, found });
                }
                let allowed = Interval::new(-LARGEST_VALUE, LARGEST_VALUE);
                if let Some(index) = values.iter().position(|&value| !allowed.contains(value)) {
                    return Err(TableError::BadValue {
                        quantity,
                        node: index % rho.len(),
                        temperature: t[index / rho.len()],
                        value: values[index],
                    });
                }
            }
            let built = Draft::new(rho, t, &pressures, &energies).build(phases)?;
            Ok(Self(Arc::new(Shared {
                densities,
                temperatures,
                pressures,
                energies,
                phases,
                built,
            })))
        })
    }

    /// The densities, as given.
    pub fn densities(&self) -> &Axis {
        &self.0.densities
    }

    /// The temperatures, as given.
    pub fn temperatures(&self) -> &Axis {
        &self.0.temperatures
    }

    /// The pressures as given, before any repair. Density varies fastest.
    pub fn pressures(&self) -> &[f64] {
        &self.0.pressures
    }

    /// The specific energies as given, before any repair. Density varies fastest.
    pub fn energies(&self) -> &[f64] {
        &self.0.energies
    }

    /// How the vapour dome is treated.
    pub fn phases(&self) -> Phases {
        self.0.phases
    }

    /// The defects of the data, and every repair made.
    pub fn report(&self) -> &StabilityReport {
        &self.0.built.report
    }

    /// The temperature at which the vapour dome closes, if there is one and it does.
    pub fn critical_temperature(&self) -> Option<f64> {
        self.0.built.critical_temperature
    }

    #[inline(always)]
    fn level(&self, t: f64) -> Level {
        Level::locate(&self.0.built.surface.temperatures, t)
    }
}

impl VolumeEos for DensityTable {
    #[inline(always)]
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        self.0.built.surface.at(tau, self.level(t))
    }

    /// That of the coldest condensed phase at no pressure, or else of the middle density.
    fn reference_volume(&self) -> f64 {
        let surface = &self.0.built.surface;
        let densities = self.0.densities.nodes();
        if surface.spans[0].is_some() {
            let coldest = surface.liquid.cut(surface.densities.nodes(), self.level(0.0));
            let (_, rho) = coldest.root(0.0, 0..surface.liquid.width - 1);
            if rho > 0.0 {
                return 1.0 / rho;
            }
        }
        1.0 / densities[densities.len() / 2]
    }

    #[inline]
    fn volume_range(&self, _t: f64) -> Interval {
        let densities = self.0.built.surface.densities.range();
        Interval::new(1.0 / densities.max, 1.0 / densities.min.abs())
    }

    fn temperature_range(&self) -> Interval {
        self.0.temperatures.range()
    }

    fn volume(&self, p: f64, t: f64) -> Option<f64> {
        Some(self.0.built.surface.volume(p, self.level(t)))
    }

    fn saturation(&self, t: f64) -> Option<Saturation> {
        let is_tabulated = self.temperature_range().contains(t);
        self.0.built.surface.saturation(self.level(t)).filter(|_| is_tabulated)
    }

    fn declaration(&self) -> Option<Declaration> {
        let surface = &self.0.built.surface;
        let tension = match &surface.spans[0] {
            Some(coldest) if coldest.curve.range.min < 0.0 => Tension::Fails,
            None if surface.liquid.values.iter().any(|&p| p < 0.0) => Tension::Holds,
            _ => Tension::None,
        };
        let table = Declaration::new().with_tension(tension);
        Some(if surface.spans.iter().any(Option::is_some) { table.with_dome() } else { table })
    }
}

impl From<DensityTable> for Material {
    fn from(table: DensityTable) -> Self {
        Self::from_volume_eos(table)
    }
}

impl fmt::Debug for DensityTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DensityTable")
            .field("densities", &self.0.densities.range())
            .field("temperatures", &self.0.temperatures.range())
            .field("phases", &self.0.phases)
            .finish_non_exhaustive()
    }
}
