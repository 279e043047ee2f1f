//! The two natural forms of an equation of state.

use crate::kernel::{GasLaw, Lanes, Row, Width};
use crate::{Interval, PressureState, State, VolumeState};

/// An equation of state that gives τ and e from P and T, as gases and P-T tables do.
///
/// It must be stable in its range: τ does not rise with P, and e rises with T at constant τ.
/// Solvers call it only inside its ranges. An end where τ is infinite, such as P = 0 for a gas, is
/// never evaluated. T = 0 is, if the range includes it, but only τ and e must be right there.
///
/// Mark `at_pressure` `#[inline(always)]` and keep it free of calls, and batches vectorise it.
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

    #[doc(hidden)]
    fn gas_law(&self) -> Option<GasLaw> {
        None
    }

    #[doc(hidden)]
    fn at_pressure_lanes(&self, width: Width, p: &Row, t: &Row, states: &mut Lanes<6>) {
        width.for_each(
            states,
            #[inline(always)]
            |states, i| states.set(i, self.at_pressure(p[i], t[i])),
        );
    }
}

/// An equation of state that gives P and e from τ and T, as most models and ρ-T tables do.
///
/// It must be stable in its range: P does not rise with τ, and e rises with T. A solver's trial
/// step may leave the range of volumes, so outside it `at_volume` may return anything, NaN too, but
/// must not panic. T = 0 is evaluated if the range includes it; only P and e must be right there.
///
/// Mark `at_volume` `#[inline(always)]` and keep it free of calls, and batches vectorise it.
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

    #[doc(hidden)]
    fn at_volume_lanes(&self, width: Width, tau: &Row, t: &Row, states: &mut Lanes<6>) {
        width.for_each(
            states,
            #[inline(always)]
            |states, i| states.set(i, self.at_volume(tau[i], t[i])),
        );
    }

    /// The state at `tau` and `e`, in one call so that both formulas share their exponentials.
    /// Its temperature is NaN if that has no closed form or is out of range.
    #[doc(hidden)]
    #[inline(always)]
    fn at_energy(&self, tau: f64, e: f64) -> State {
        let exact = self.temperature(tau, e).unwrap_or(f64::NAN);
        let t = self.temperature_range().clamp(exact);
        State::at_volume(tau, if t == exact { t } else { f64::NAN }, self.at_volume(tau, t))
    }

    #[doc(hidden)]
    fn at_energy_lanes(&self, width: Width, tau: &Row, e: &Row, states: &mut Lanes<8>) {
        width.for_each(
            states,
            #[inline(always)]
            |states, i| states.set(i, self.at_energy(tau[i], e[i])),
        );
    }

    /// Of the lanes whose bits are set in `asked`, those that [`contains`](Self::contains) accepts.
    #[doc(hidden)]
    fn contains_lanes(&self, asked: u64, tau: &Row, t: &Row) -> u64 {
        crate::kernel::set_bits(asked)
            .filter(|&i| !self.contains(tau[i], t[i]))
            .fold(asked, |accepted, i| accepted & !(1 << i))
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
