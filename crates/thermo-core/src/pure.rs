//! The states of one material alone, in either form.

use crate::kernel::{Blend, Form, HUGE, VANISHING_PRESSURE};
use crate::{Interval, Material, State, StateError, shielded};

impl Material {
    /// The state at pressure `p` and temperature `t`. On a saturation curve it is the liquid's.
    pub fn at_pressure(&self, p: f64, t: f64) -> Result<State, StateError> {
        shielded(|| Blend::pure(self).try_at_pressure(p, t))
    }

    /// The state at specific volume `tau` and temperature `t`.
    pub fn at_volume(&self, tau: f64, t: f64) -> Result<State, StateError> {
        shielded(|| Blend::pure(self).try_at_volume(tau, t))
    }

    /// The valid pressures at the valid temperature nearest to `t`.
    pub fn pressure_range(&self, t: f64) -> Interval {
        if let Form::Pressure(eos) = self.form() {
            return eos.pressure_range();
        }
        shielded(|| {
            let mut blend = Blend::pure(self);
            let Interval { min, max } = blend.pressure_range(blend.temperature_range().clamp(t));
            Interval::new(
                if min.abs() <= VANISHING_PRESSURE { 0.0 } else { min },
                if max >= HUGE { f64::INFINITY } else { max },
            )
        })
    }
}
