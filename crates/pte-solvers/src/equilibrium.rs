//! One solved cell, which can be asked for any output.

use thermo_core::kernel::Parts;
use thermo_core::{Mixture, shielded};

use crate::outputs::{OwnStates, Solved, own_states};
use crate::{Cell, Field, MaterialField, Solution, Solver};

/// One solved cell, with the outputs that a [`Solution`] leaves out. They have a batch's bits.
///
/// ```
/// use eos_models::presets;
/// use pte_solvers::{Cell, Field, Mixture, Solver};
///
/// let solver = Solver::new(Mixture::new([presets::ideal(), presets::copper()]));
/// let cell = solver.equilibrium(Cell::new(0.2, 1.0, &[0.1, 0.9]));
/// assert!(cell.get(Field::FrozenSoundSpeed) > cell.solution().sound_speed);
/// ```
#[derive(Clone, Debug)]
pub struct Equilibrium<'a> {
    mixture: &'a Mixture,
    solution: Solution,
    parts: Parts,
    states: OwnStates,
}

impl Solver {
    /// Solves one cell, and keeps what any output needs.
    pub fn equilibrium(&self, cell: Cell<'_>) -> Equilibrium<'_> {
        shielded(|| {
            let (mixture, mut parts) = (self.mixture(), Parts::new());
            let solution = self.solve_into(cell, &mut parts);
            Equilibrium::new(mixture, solution, parts)
        })
    }
}

impl<'a> Equilibrium<'a> {
    #[inline]
    pub(crate) fn new(mixture: &'a Mixture, solution: Solution, parts: Parts) -> Self {
        Self { mixture, solution, states: own_states(mixture, &solution, &parts), parts }
    }

    /// The status and the default outputs.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// One number of the cell; NaN if it has no state.
    pub fn get(&self, field: Field) -> f64 {
        shielded(|| self.solved().get(field))
    }

    /// One number of a material, by its position in the mixture; NaN if the cell has no state, or there
    /// is no such material.
    pub fn of_material(&self, field: MaterialField, material: usize) -> f64 {
        shielded(|| {
            let solved = self.solved();
            if !solved.has_state() || material >= self.mixture.materials().len() {
                return f64::NAN;
            }
            let position = self.parts.iter().position(|part| part.material == material);
            position.map_or(field.of_absent(), |position| solved.of_part(field, position))
        })
    }

    fn solved(&self) -> Solved<'_> {
        let Self { mixture, solution, parts, states } = self;
        Solved { mixture, solution, parts, states }
    }
}
