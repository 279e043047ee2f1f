//! The inequalities of thermodynamic stability, for one state or over a box.

use thiserror::Error;

use crate::kernel::Form;
use crate::{Interval, Limit, Material, Mixture, State, StateError, shielded};

/// The inequality of thermodynamic stability that a state breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Error)]
#[non_exhaustive]
pub enum Instability {
    /// B_T ≥ 0 fails.
    #[error("B_T ≥ 0 fails: the pressure rises with the volume")]
    BulkModulus,
    /// c_v > 0 fails.
    #[error("c_v > 0 fails: the energy does not rise with the temperature")]
    HeatCapacity,
    /// c_p ≥ c_v fails, and so does B_s ≥ B_T, since c_p/c_v = B_s/B_T. Only an equation of state
    /// that breaks a Maxwell relation can fail here and pass the others.
    #[error("c_p ≥ c_v and B_s ≥ B_T fail: the pressure and the energy are inconsistent")]
    HeatCapacityRatio,
}

/// A box of states.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// These pressures at these temperatures.
    PressureTemperature(Interval, Interval),
    /// These specific volumes at these temperatures.
    VolumeTemperature(Interval, Interval),
}

/// The first point of a [`Region`] that is not a stable state.
#[derive(Clone, Copy, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum StabilityError {
    /// The state there is unstable.
    #[error("at P = {:e}, τ = {:e} and T = {:e}, {instability}", state.pressure, state.tau, state.temperature)]
    Unstable {
        /// The state.
        state: State,
        /// The inequality that it breaks.
        instability: Instability,
    },
    /// There is no state there.
    #[error("at ({:e}, {:e}), {cause}", point.0, point.1)]
    NoState {
        /// The pressure or volume, as in the region, and the temperature.
        point: (f64, f64),
        /// Why there is none.
        cause: StateError,
    },
}

impl State {
    /// Checks B_T ≥ 0, c_v > 0 and c_p ≥ c_v, in that order. A NaN fails the first that it enters.
    pub fn check_stability(&self) -> Result<(), Instability> {
        // c_p − c_v has the sign of (P + ∂e/∂τ) ∂P/∂T, whose first factor cancels in a cold solid.
        let rounding = 1e-10 * (self.pressure.abs() + self.de_dtau.abs()) * self.dp_dt.abs();
        let inequalities = [
            (self.isothermal_bulk_modulus() >= 0.0, Instability::BulkModulus),
            (self.cv() > 0.0, Instability::HeatCapacity),
            (
                (self.pressure + self.de_dtau) * self.dp_dt >= -rounding,
                Instability::HeatCapacityRatio,
            ),
        ];
        let broken = inequalities.into_iter().find(|(holds, _)| !holds);
        broken.map_or(Ok(()), |(_, instability)| Err(instability))
    }
}

impl Material {
    /// [`Mixture::check_stability`] for this material alone.
    ///
    /// Where a box of volumes runs past the turn of an isotherm, it names B_T as the cause.
    pub fn check_stability(&self, region: Region, points: usize) -> Result<(), StabilityError> {
        shielded(|| {
            let checked = Mixture::new([self.clone()]).check_stability(region, points, &[1.0]);
            if let (Region::VolumeTemperature(..), Form::Volume(eos)) = (region, self.form())
                && let Err(StabilityError::NoState { point: (tau, t), cause }) = checked
                && let StateError::OutOfRange(Limit::LowPressure | Limit::HighPressure) = cause
            {
                let state = State::at_volume(tau, t, eos.at_volume(tau, t));
                if state.dp_dtau > 0.0 {
                    return Err(StabilityError::Unstable {
                        state,
                        instability: Instability::BulkModulus,
                    });
                }
            }
            checked
        })
    }
}

impl Mixture {
    /// Checks the states on a grid over `region`, coldest first, with `points` on each axis.
    ///
    /// An axis includes both its ends, and is log-spaced if both are positive.
    pub fn check_stability(
        &self,
        region: Region,
        points: usize,
        fractions: &[f64],
    ) -> Result<(), StabilityError> {
        shielded(|| {
            let (Region::PressureTemperature(first, temperatures)
            | Region::VolumeTemperature(first, temperatures)) = region;
            for point in
                axis(temperatures, points).flat_map(|t| axis(first, points).map(move |x| (x, t)))
            {
                let state = match region {
                    Region::PressureTemperature(..) => {
                        self.at_pressure(point.0, point.1, fractions)
                    }
                    Region::VolumeTemperature(..) => self.at_volume(point.0, point.1, fractions),
                };
                let state = state.map_err(|cause| StabilityError::NoState { point, cause })?;
                state
                    .check_stability()
                    .map_err(|instability| StabilityError::Unstable { state, instability })?;
            }
            Ok(())
        })
    }
}

fn axis(Interval { min, max }: Interval, points: usize) -> impl Iterator<Item = f64> {
    let steps = points.max(2) - 1;
    let between = (1..steps).map(move |step| {
        let share = step as f64 / steps as f64;
        let point = if min > 0.0 && max > 0.0 {
            min.powf(1.0 - share) * max.powf(share)
        } else {
            (1.0 - share) * min + share * max
        };
        Interval::new(min.min(max), min.max(max)).clamp(point)
    });
    [min].into_iter().chain(between).chain([max])
}
