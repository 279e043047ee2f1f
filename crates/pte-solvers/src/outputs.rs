//! Every output of a solve, declared once.
//!
//! The command, C, Fortran and Python take their names from these two lists. To add an output, add an
//! entry at the end of `optional`, and run `cargo xtask generate`.

#[macro_use]
mod declare;

use smallvec::SmallVec;
use thermo_core::kernel::{Form, MaterialLanes, Part, Row};
use thermo_core::{Material, MaterialState, Mixture, Quantity, State};

use crate::{Solution, Status};

cell_outputs! {
    default {
        /// The pressure.
        Pressure { name: "P", code: 3, unit: Unit::Of(Quantity::Pressure), field: pressure }
        /// The temperature.
        Temperature { name: "T", code: 4, unit: Unit::Kelvin, field: temperature }
        /// The specific volume.
        Volume { name: "tau", code: 1, unit: Unit::Of(Quantity::Volume), field: tau }
        /// The specific internal energy.
        Energy { name: "e", code: 2, unit: Unit::Of(Quantity::Energy), field: e }
        /// The equilibrium sound speed.
        SoundSpeed { name: "c", code: 40, unit: Unit::Of(Quantity::Speed), field: sound_speed }
        /// The heat capacity at constant volume.
        Cv { name: "cv", code: 41, unit: Unit::PerKelvin(Quantity::Energy), field: cv }
        /// The heat capacity at constant pressure; infinite where two phases coexist.
        Cp { name: "cp", code: 42, unit: Unit::PerKelvin(Quantity::Energy), field: cp }
        /// The Grüneisen coefficient.
        Gruneisen { name: "gruneisen", code: 43, unit: Unit::None, field: gruneisen }
        /// The specific energy that a floor added; zero for a solved cell.
        FloorEnergy { name: "floor_energy", code: 44, unit: Unit::Of(Quantity::Energy), field: floor_energy }
        /// The specific volume that a floor added; zero for a solved cell.
        FloorVolume { name: "floor_volume", code: 45, unit: Unit::Of(Quantity::Volume), field: floor_volume }
    }
    optional {
        /// The sound speed with no exchange of volume, heat or mass: the one for a time step.
        FrozenSoundSpeed { name: "c_frozen", code: 46, unit: Unit::Of(Quantity::Speed), formula: frozen_sound_speed }
    }
}

material_outputs! {
    default {
        /// Each material's share of the cell's volume; zero where it is absent.
        VolumeFraction { name: "alpha", column: "alpha", code: 60, unit: Unit::None, field: volume_fraction }
        /// Each material's own density; NaN where it is absent.
        Density { name: "material_rho", column: "rho", code: 61, unit: Unit::Of(Quantity::Density), field: density }
        /// Each material's own specific energy; NaN where it is absent.
        Energy { name: "material_e", column: "e", code: 62, unit: Unit::Of(Quantity::Energy), field: e }
    }
    optional {
        /// 1 where a material is on the continuation beyond its range, and otherwise 0.
        Extended { name: "extended", column: "extended", code: 63, unit: Unit::None, absent: 0.0, formula: is_extended }
    }
}

/// c² = Σ Y c_m², over the materials and their phases.
fn frozen_sound_speed(cell: &Solved<'_>) -> f64 {
    let square =
        |(part, state): (&Part, &State)| part.y * cell.material(part).frozen_speed_squared(state);
    let frozen = cell.parts.iter().zip(cell.states).map(square).sum::<f64>().sqrt();
    // Stability puts the equilibrium speed below it, but rounding and tables need not.
    frozen.max(cell.solution.sound_speed)
}

fn is_extended(cell: &Solved<'_>, position: usize) -> f64 {
    f64::from(cell.material(&cell.parts[position]).is_beyond_range(&cell.states[position]))
}

/// What the other languages need to know of an output.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// Its name in Python and Fortran and after `--with`. In capitals, after `PTE_`, it is the name in C.
    pub name: &'static str,
    /// The command's column; for each material, what comes before `_<material>`.
    pub column: &'static str,
    /// Its `pte_quantity` in C.
    pub code: i32,
    /// Its unit.
    pub unit: Unit,
    /// One sentence, which starts with a space.
    pub description: &'static str,
    /// Whether every solve works it out. An optional one costs nothing unless it is asked for.
    pub is_default: bool,
}

/// The unit of an [`Output`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A pure number.
    None,
    /// A temperature.
    Kelvin,
    /// That of a quantity.
    Of(Quantity),
    /// That of a quantity, for each kelvin.
    PerKelvin(Quantity),
}

/// The whole state of each material in a cell.
pub(crate) type OwnStates = SmallVec<[State; 8]>;

/// All that a formula may use.
pub(crate) struct Solved<'a> {
    pub mixture: &'a Mixture,
    pub solution: &'a Solution,
    /// The materials present.
    pub parts: &'a [Part],
    /// The state of each of `parts`. The default outputs do without.
    pub states: &'a [State],
}

impl Solved<'_> {
    /// Whether the cell was solved, or given a floor's state.
    pub fn has_state(&self) -> bool {
        !self.solution.tau.is_nan()
    }

    fn material(&self, part: &Part) -> &Material {
        &self.mixture.materials()[part.material]
    }

    fn material_state(&self, position: usize) -> MaterialState {
        let Part { y, tau, e, .. } = self.parts[position];
        MaterialState::new(y, tau, e, 1.0 / self.solution.tau)
    }
}

/// The state of each of `parts`; none if the cell has no state.
pub(crate) fn own_states(mixture: &Mixture, solution: &Solution, parts: &[Part]) -> OwnStates {
    let at = [solution.pressure, solution.temperature];
    let parts = parts.iter().filter(|_| !solution.tau.is_nan());
    parts.map(|part| own_state(&mixture.materials()[part.material], part, at)).collect()
}

pub(crate) fn own_state(material: &Material, part: &Part, [p, t]: [f64; 2]) -> State {
    // Within its box an extended (P, T) form needs no inversion. Its edge may be a plateau.
    let is_inside = |core: &&Material| {
        let pressures = core.evaluable_pressures();
        pressures.min < p && p < pressures.max && core.temperature_range().contains(t)
    };
    let material = material.core().filter(is_inside).unwrap_or(material);
    match material.form() {
        Form::Volume(eos) => State::at_volume(part.tau, t, eos.at_volume(part.tau, t)),
        Form::Pressure(eos) => {
            let p = material.evaluable_pressures().clamp(p);
            State::at_pressure(p, t, eos.at_pressure(p, t))
        }
    }
}
