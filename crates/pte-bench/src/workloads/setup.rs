//! Materials on a box of pressures and temperatures, as models or as the paper's tables.

use eos_models::presets;
use eos_table::{Axis, PressureTable};
use thermo_core::{Interval, Material, Mixture};

use crate::BenchError;
use Preset::{Copper, Ideal, Products, Reactants, Stiffened};

/// The nodes on each axis of the paper's tables.
const NODES: usize = 350;

/// A box of pressures and temperatures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    /// The pressures.
    pub pressures: Interval,
    /// The temperatures.
    pub temperatures: Interval,
}

impl Domain {
    /// What a flow solver mostly meets: 1e-4 to 100 GPa, and 200 to 5000 K.
    pub const WARM: Self = Self::new([1e-4, 100.0], [200.0, 5e3]);

    /// From the least and greatest of each.
    pub const fn new(pressures: [f64; 2], temperatures: [f64; 2]) -> Self {
        Self {
            pressures: Interval::new(pressures[0], pressures[1]),
            temperatures: Interval::new(temperatures[0], temperatures[1]),
        }
    }

    /// The paper's pressure and temperature axes on this box.
    pub(crate) fn axes(self) -> Result<[Axis; 2], BenchError> {
        let axis = |range: Interval| Axis::logarithmic(range.min, range.max, NODES);
        Ok([axis(self.pressures)?, axis(self.temperatures)?])
    }
}

/// One of the paper's materials, in GPa, g/cm³ and kJ/g.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// [`presets::ideal`].
    Ideal,
    /// [`presets::stiffened`].
    Stiffened,
    /// [`presets::copper`].
    Copper,
    /// [`presets::reactants`], whose parameters are not the paper's.
    Reactants,
    /// [`presets::products`], whose parameters are not the paper's.
    Products,
}

impl Preset {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Ideal => "ideal",
            Stiffened => "stiffened",
            Copper => "copper",
            Reactants => "reactants",
            Products => "products",
        }
    }

    /// Its analytic model.
    pub fn material(self) -> Material {
        match self {
            Ideal => presets::ideal(),
            Stiffened => presets::stiffened(),
            Copper => presets::copper(),
            Reactants => presets::reactants(),
            Products => presets::products(),
        }
    }
}

/// Materials, and the box on which to tabulate them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup<'a> {
    /// The materials, in the order of their mass fractions.
    pub materials: &'a [Preset],
    /// The box.
    pub domain: Domain,
}

/// The paper's five random trials, in order.
pub const TRIALS: [Setup<'static>; 5] = {
    let all = &[Ideal, Stiffened, Copper, Reactants, Products];
    [
        Setup::new(&[Ideal, Stiffened], Domain::new([1e-9, 1e3], [1e-3, 1e5])),
        Setup::new(&[Ideal, Stiffened, Copper], Domain::new([1e-12, 1e3], [1e-3, 1e5])),
        Setup::new(all, Domain::new([1e-9, 1e3], [1e-3, 5e4])),
        Setup::new(all, Domain::new([1e-9, 1e3], [1e-3, 5e3])),
        Setup::new(&[Ideal, Stiffened, Copper, Products], Domain::new([1e-9, 1e3], [1e-3, 5e4])),
    ]
};

impl<'a> Setup<'a> {
    /// Of these materials on this box.
    pub const fn new(materials: &'a [Preset], domain: Domain) -> Self {
        Self { materials, domain }
    }

    /// The mixture of the analytic models.
    pub fn models(&self) -> Mixture {
        Mixture::new(self.materials.iter().map(|preset| preset.material()))
    }

    /// The mixture of the paper's rational tables, with 350 log-spaced nodes on each axis.
    pub fn tables(&self) -> Result<Mixture, BenchError> {
        let [pressures, temperatures] = self.domain.axes()?;
        let tables = self.materials.iter().map(|preset| {
            PressureTable::from_material(
                &preset.material(),
                pressures.clone(),
                temperatures.clone(),
            )
        });
        Ok(PressureTable::mixture(tables.collect::<Result<Vec<_>, _>>()?))
    }
}
