//! The lever rule, for a root that lies between two adjacent numbers.
//!
//! That happens on a plateau, at a latent heat, and where a slope is too steep to resolve.

use super::{Blend, Form, Part, Parts};
use crate::{Interval, State};

/// The last evaluation on each side of a search. Evaluating again could land on the other side.
#[derive(Default)]
pub struct Sides([Side; 2]);

#[derive(Default)]
struct Side {
    residual: f64,
    state: State,
    parts: Parts,
}

impl Sides {
    /// Records an evaluation, which lies above the root if `is_above`.
    pub fn keep(&mut self, is_above: bool, residual: f64, state: State, parts: &[Part]) {
        let side = &mut self.0[usize::from(is_above)];
        (side.residual, side.state) = (residual, state);
        side.parts.clear();
        side.parts.extend_from_slice(parts);
    }
}

impl Blend<'_> {
    /// The state between two `sides` at which the residual vanishes.
    pub fn lever(&mut self, sides: &Sides) -> State {
        // Start from the nearer side, since a vapour's volume can drown a liquid's.
        let [below, above] = &sides.0;
        let (near, far) = if below.residual.abs() < above.residual.abs() {
            (below, above)
        } else {
            (above, below)
        };
        let share = Interval::new(0.0, 1.0).clamp(near.residual / (near.residual - far.residual));
        let between = |near: f64, far: f64| near + share * (far - near);
        let levered = |(near, far): (&Part, &Part)| Part {
            tau: between(near.tau, far.tau),
            e: between(near.e, far.e),
            ..*near
        };
        let levered: Parts = near.parts.iter().zip(&far.parts).map(levered).collect();

        // Materials of the (τ, T) form have true states at their new volumes. The others keep the lever's.
        self.parts.clone_from(&levered);
        let is_plateau = below.state.pressure.next_up() == above.state.pressure;
        let pressure = if is_plateau {
            above.state.pressure
        } else {
            between(near.state.pressure, far.state.pressure)
        };
        let mut state = self.at_part_volumes(pressure, above.state.temperature);
        for (position, levered) in levered.iter().enumerate() {
            if let Form::Pressure(_) = self.form(levered) {
                self.parts[position] = *levered;
            }
        }
        state.tau = self.parts.iter().map(|part| part.y * part.tau).sum();
        state.e = self.parts.iter().map(|part| part.y * part.e).sum();
        state
    }
}
