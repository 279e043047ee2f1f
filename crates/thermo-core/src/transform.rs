//! An energy shift or a change of units around any equation of state.

use std::sync::Arc;

use crate::kernel::{GasLaw, Lanes, Row, Width};
use crate::{
    Interval, PressureEos, PressureState, Quantity, Saturation, State, Units, VolumeEos,
    VolumeState,
};

/// From a wrapped equation's numbers to the caller's: factors, and then a shift of the energy.
#[derive(Clone, Copy)]
pub(crate) struct Transform {
    pressure: f64,
    volume: f64,
    energy: f64,
    shift: f64,
}

impl Transform {
    pub fn shift(shift: f64) -> Self {
        Self { pressure: 1.0, volume: 1.0, energy: 1.0, shift }
    }

    pub fn units(from: Units, to: Units) -> Self {
        Self {
            pressure: from.factor_to(to, Quantity::Pressure),
            volume: from.factor_to(to, Quantity::Volume),
            energy: from.factor_to(to, Quantity::Energy),
            shift: 0.0,
        }
    }

    #[inline(always)]
    fn pressure_state(self, state: PressureState) -> PressureState {
        PressureState {
            tau: state.tau * self.volume,
            e: state.e * self.energy + self.shift,
            dtau_dp: state.dtau_dp * (self.volume / self.pressure),
            dtau_dt: state.dtau_dt * self.volume,
            de_dp: state.de_dp * (self.energy / self.pressure),
            de_dt: state.de_dt * self.energy,
        }
    }

    #[inline(always)]
    fn volume_state(self, state: VolumeState) -> VolumeState {
        VolumeState {
            pressure: state.pressure * self.pressure,
            e: state.e * self.energy + self.shift,
            dp_dtau: state.dp_dtau * (self.pressure / self.volume),
            dp_dt: state.dp_dt * self.pressure,
            de_dtau: state.de_dtau * (self.energy / self.volume),
            de_dt: state.de_dt * self.energy,
        }
    }

    #[inline(always)]
    fn inner_energy(self, e: f64) -> f64 {
        (e - self.shift) / self.energy
    }
}

pub(crate) struct Transformed<E: ?Sized> {
    pub eos: Arc<E>,
    pub transform: Transform,
}

#[inline(always)]
fn mapped(width: Width, row: &Row, map: impl Fn(f64) -> f64) -> Row {
    let mut result = Row::default();
    width.for_each(
        &mut result,
        #[inline(always)]
        |result, i| result[i] = map(row[i]),
    );
    result
}

impl Transformed<dyn PressureEos> {
    /// Converts a pressure, without letting rounding carry it out of the wrapped range.
    fn inner_pressure(&self) -> impl Fn(f64) -> f64 {
        let range = crate::kernel::evaluable_pressures(self.eos.pressure_range());
        let factor = self.transform.pressure;
        move |p| range.clamp(p / factor)
    }
}

impl PressureEos for Transformed<dyn PressureEos> {
    fn at_pressure(&self, p: f64, t: f64) -> PressureState {
        self.transform.pressure_state(self.eos.at_pressure(self.inner_pressure()(p), t))
    }

    fn pressure_range(&self) -> Interval {
        self.eos.pressure_range().scaled(self.transform.pressure)
    }

    fn temperature_range(&self) -> Interval {
        self.eos.temperature_range()
    }

    fn entropy(&self, p: f64, t: f64) -> Option<f64> {
        Some(self.eos.entropy(self.inner_pressure()(p), t)? * self.transform.energy)
    }

    fn gas_law(&self) -> Option<GasLaw> {
        let Transform { pressure, volume, energy, shift } = self.transform;
        self.eos.gas_law().map(|law| GasLaw {
            gas_constant: law.gas_constant * energy,
            cv: law.cv * energy,
            p_inf: law.p_inf * pressure,
            q: law.q * energy + shift,
            covolume: law.covolume * volume,
        })
    }

    fn at_pressure_lanes(&self, width: Width, p: &Row, t: &Row, states: &mut Lanes<6>) {
        let transform = self.transform;
        self.eos.at_pressure_lanes(width, &mapped(width, p, self.inner_pressure()), t, states);
        width.for_each(
            states,
            #[inline(always)]
            |states, i| states.set(i, transform.pressure_state(states.get(i))),
        );
    }
}

impl Transformed<dyn VolumeEos> {
    fn inner_volumes(&self, width: Width, tau: &Row) -> Row {
        let factor = self.transform.volume;
        mapped(width, tau, |tau| tau / factor)
    }
}

impl VolumeEos for Transformed<dyn VolumeEos> {
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        self.transform.volume_state(self.eos.at_volume(tau / self.transform.volume, t))
    }

    fn reference_volume(&self) -> f64 {
        self.eos.reference_volume() * self.transform.volume
    }

    fn volume_range(&self, t: f64) -> Interval {
        self.eos.volume_range(t).scaled(self.transform.volume)
    }

    fn temperature_range(&self) -> Interval {
        self.eos.temperature_range()
    }

    fn contains(&self, tau: f64, t: f64) -> bool {
        self.eos.contains(tau / self.transform.volume, t)
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        Some(self.eos.entropy(tau / self.transform.volume, t)? * self.transform.energy)
    }

    fn temperature(&self, tau: f64, e: f64) -> Option<f64> {
        self.eos.temperature(tau / self.transform.volume, self.transform.inner_energy(e))
    }

    fn volume(&self, p: f64, t: f64) -> Option<f64> {
        Some(self.eos.volume(p / self.transform.pressure, t)? * self.transform.volume)
    }

    fn saturation(&self, t: f64) -> Option<Saturation> {
        self.eos.saturation(t).map(|saturation| Saturation {
            pressure: saturation.pressure * self.transform.pressure,
            volumes: saturation.volumes.scaled(self.transform.volume),
        })
    }

    fn at_volume_lanes(&self, width: Width, tau: &Row, t: &Row, states: &mut Lanes<6>) {
        let transform = self.transform;
        self.eos.at_volume_lanes(width, &self.inner_volumes(width, tau), t, states);
        width.for_each(
            states,
            #[inline(always)]
            |states, i| states.set(i, transform.volume_state(states.get(i))),
        );
    }

    fn at_energy_lanes(&self, width: Width, tau: &Row, e: &Row, states: &mut Lanes<8>) {
        let transform = self.transform;
        let inner_e = mapped(width, e, |e| transform.inner_energy(e));
        self.eos.at_energy_lanes(width, &self.inner_volumes(width, tau), &inner_e, states);
        width.for_each(
            states,
            #[inline(always)]
            |states, i| {
                let State { pressure, temperature, e, dp_dtau, dp_dt, de_dtau, de_dt, .. } =
                    states.get(i);
                let inner = VolumeState { pressure, e, dp_dtau, dp_dt, de_dtau, de_dt };
                states.set(i, State::at_volume(tau[i], temperature, transform.volume_state(inner)));
            },
        );
    }
}
