//! A handle on an equation of state of either form.

use std::{fmt, sync::Arc};

use crate::kernel::{Blend, HUGE};
use crate::transform::{Transform, Transformed};
use crate::{Interval, PressureEos, Saturation, State, StateError, Units, VolumeEos};

/// An equation of state of either form, which can be asked in both. Clones share it.
#[derive(Clone)]
pub struct Material(Shared);

#[derive(Clone)]
enum Shared {
    Pressure(Arc<dyn PressureEos>),
    Volume(Arc<dyn VolumeEos>),
}

/// A material's equation of state in its natural form.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    /// (P, T) gives τ and e.
    Pressure(&'a dyn PressureEos),
    /// (τ, T) gives P and e.
    Volume(&'a dyn VolumeEos),
}

impl Material {
    /// From an equation of state of the (P, T) form.
    pub fn from_pressure_eos(eos: impl PressureEos) -> Self {
        Self(Shared::Pressure(Arc::new(eos)))
    }

    /// From an equation of state of the (τ, T) form.
    pub fn from_volume_eos(eos: impl VolumeEos) -> Self {
        Self(Shared::Volume(Arc::new(eos)))
    }

    /// The same material with `shift` added to every energy.
    #[must_use]
    pub fn with_energy_shift(self, shift: f64) -> Self {
        if shift == 0.0 { self } else { self.transformed(Transform::shift(shift)) }
    }

    /// A material that works in the units `from`, as one that works in the units `to`.
    #[must_use]
    pub fn converted(self, from: Units, to: Units) -> Self {
        if from == to { self } else { self.transformed(Transform::units(from, to)) }
    }

    fn transformed(self, transform: Transform) -> Self {
        match self.0 {
            Shared::Pressure(eos) => Self::from_pressure_eos(Transformed { eos, transform }),
            Shared::Volume(eos) => Self::from_volume_eos(Transformed { eos, transform }),
        }
    }

    /// The state at pressure `p` and temperature `t`. On a saturation curve it is the liquid's.
    pub fn at_pressure(&self, p: f64, t: f64) -> Result<State, StateError> {
        Blend::pure(self).try_at_pressure(p, t)
    }

    /// The state at specific volume `tau` and temperature `t`.
    pub fn at_volume(&self, tau: f64, t: f64) -> Result<State, StateError> {
        Blend::pure(self).try_at_volume(tau, t)
    }

    /// The specific entropy of one of this material's states, up to a constant, if it is known.
    pub fn entropy(&self, state: &State) -> Option<f64> {
        match self.form() {
            Form::Pressure(eos) => eos.entropy(state.pressure, state.temperature),
            Form::Volume(eos) => eos.entropy(state.tau, state.temperature),
        }
    }

    /// The valid temperatures.
    pub fn temperature_range(&self) -> Interval {
        match self.form() {
            Form::Pressure(eos) => eos.temperature_range(),
            Form::Volume(eos) => eos.temperature_range(),
        }
    }

    /// The valid pressures at the valid temperature nearest to `t`.
    pub fn pressure_range(&self, t: f64) -> Interval {
        if let Form::Pressure(eos) = self.form() {
            return eos.pressure_range();
        }
        let mut blend = Blend::pure(self);
        let Interval { min, max } = blend.pressure_range(blend.temperature_range().clamp(t));
        let is_vanishing = min.abs() <= 1e20 / HUGE;
        Interval::new(
            if is_vanishing { 0.0 } else { min },
            if max >= HUGE { f64::INFINITY } else { max },
        )
    }

    /// The coexisting phases at temperature `t`, if there are any.
    pub fn saturation(&self, t: f64) -> Option<Saturation> {
        match self.form() {
            Form::Volume(eos) if eos.temperature_range().contains(t) => eos.saturation(t),
            _ => None,
        }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn form(&self) -> Form<'_> {
        match &self.0 {
            Shared::Pressure(eos) => Form::Pressure(&**eos),
            Shared::Volume(eos) => Form::Volume(&**eos),
        }
    }
}

impl fmt::Debug for Material {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Shared::Pressure(_) => "Material((P, T) form)",
            Shared::Volume(_) => "Material((τ, T) form)",
        })
    }
}
