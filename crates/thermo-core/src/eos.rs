//! The two natural forms of an equation of state.

use crate::{Declaration, Interval, PressureState, VolumeState};

/// An equation of state that gives τ and e from P and T, as gases and P-T tables do.
///
/// It must be stable in its range: τ does not rise with P, and e rises with T at constant τ.
/// Solvers call it only inside its ranges. An end where τ is infinite, such as P = 0 for a gas, is
/// never evaluated. T = 0 is, if the range includes it, but only τ and e must be right there.
///
/// Mark `at_pressure` `#[inline(always)]` and keep it free of calls, and batches vectorise it.
/// [`math`](crate::math) has the functions for that.
pub trait PressureEos: Send + Sync + 'static {
    /// The state at pressure `p` and temperature `t`.
    fn at_pressure(&self, p: f64, t: f64) -> PressureState;

    /// The valid pressures.
    fn pressure_range(&self) -> Interval;

    /// The valid temperatures.
    fn temperature_range(&self) -> Interval {
        Interval::POSITIVE
    }

    /// The specific entropy, up to a constant, if it is known.
    fn entropy(&self, _p: f64, _t: f64) -> Option<f64> {
        None
    }

    /// What kind of material this is. See [`VolumeEos::declaration`].
    fn declaration(&self) -> Option<Declaration> {
        None
    }
}

/// An equation of state that gives P and e from τ and T, as most models and ρ-T tables do.
///
/// It must be stable in its range: P does not rise with τ, and e rises with T. A solver's trial
/// step may leave the range of volumes, so outside it `at_volume` may return anything, NaN too, but
/// must not panic. T = 0 is evaluated if the range includes it; only P and e must be right there.
///
/// Mark `at_volume` `#[inline(always)]` and keep it free of calls, and batches vectorise it.
/// [`math`](crate::math) has the functions for that.
pub trait VolumeEos: Send + Sync + 'static {
    /// The state at specific volume `tau` and temperature `t`.
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState;

    /// A typical specific volume, such as that at ambient conditions. Searches start from it.
    fn reference_volume(&self) -> f64;

    /// The specific volumes of the stable branch at temperature `t`.
    fn volume_range(&self, _t: f64) -> Interval {
        Interval::POSITIVE
    }

    /// The valid temperatures.
    fn temperature_range(&self) -> Interval {
        Interval::POSITIVE
    }

    /// Whether `tau` is in [`volume_range`](Self::volume_range). Solvers ask once for each cell,
    /// so override it if the range is costly and the answer usually plain.
    #[inline]
    fn contains(&self, tau: f64, t: f64) -> bool {
        self.volume_range(t).contains(tau)
    }

    /// The specific entropy, up to a constant, if it is known.
    fn entropy(&self, _tau: f64, _t: f64) -> Option<f64> {
        None
    }

    /// The temperature at `tau` and `e`, if it has a closed form. Pure cells then need no iteration.
    /// Where no temperature exists, the value may be negative or NaN.
    #[inline(always)]
    fn temperature(&self, _tau: f64, _e: f64) -> Option<f64> {
        None
    }

    /// The specific volume at `p` and `t`, if it can be had without a search; at the saturation
    /// pressure, the liquid's. Solvers only ask for pressures that the isotherm reaches.
    fn volume(&self, _p: f64, _t: f64) -> Option<f64> {
        None
    }

    /// The coexisting phases at temperature `t`, if there are any.
    fn saturation(&self, _t: f64) -> Option<Saturation> {
        None
    }

    /// What kind of material this is. With `None` it is inferred once from a few states, which can
    /// cost speed, and takes a spinodal for a plain edge.
    ///
    /// A type that wraps another must pass this on, like every other method. Put
    /// `#[deny(clippy::missing_trait_methods)]` on its `impl`, as this crate does, and it cannot forget.
    fn declaration(&self) -> Option<Declaration> {
        None
    }
}

/// Two phases in coexistence at one temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Saturation {
    /// The saturation pressure.
    pub pressure: f64,
    /// The specific volumes between the saturated liquid's and the saturated vapour's.
    pub volumes: Interval,
}
