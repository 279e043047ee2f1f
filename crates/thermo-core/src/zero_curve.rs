//! The mixture at zero temperature: τ_zero, P_zero and e_zero.

use crate::cold_curve::ColdCurve;
use crate::kernel::{Form, HUGE, check_cell, fraction_sum};
use crate::math::{larger, smaller};
use crate::{Invalid, Limit, Mixture, StateError, shielded};

/// A cell's energy at zero temperature, or an upper bound on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColdEnergy {
    pub e: f64,
    /// Σ Y |e| + |P| τ, which sets the error that rounding gives `e`.
    pub magnitude: f64,
    pub is_exact: bool,
}

impl Mixture {
    /// The zero-temperature curve, e_zero(τ, Y) = sup over P of Σ Y h(P, 0) − Pτ.
    ///
    /// It is 0 for ideal gases, and infinite if `tau` is less than the materials can be pressed to.
    /// If a material's range starts above 0 K, it is the curve of the coldest common temperature.
    pub fn zero_energy(&self, tau: f64, fractions: &[f64]) -> Result<f64, Invalid> {
        shielded(|| {
            check_cell(tau, 0.0)?;
            let sum = fraction_sum(fractions, self.materials().len())?;
            let is_gas =
                |(curve, &y): (&ColdCurve, &f64)| y == 0.0 || matches!(curve, ColdCurve::Gas(_));
            let are_gases = self.cold_curves().iter().zip(fractions).all(is_gas);
            match are_gases.then(|| self.cold_bound(tau, fractions, 1.0 / sum)).flatten() {
                Some(exact) => Ok(exact.e),
                None => Ok(self.cold_search(tau, fractions)?.e),
            }
        })
    }

    /// τ_zero(P, Y) = Σ Y τ(P, 0), the volume at pressure `p` on the coldest isotherm.
    ///
    /// A gas adds only its covolume, so the result may be zero.
    pub fn zero_volume(&self, p: f64, fractions: &[f64]) -> Result<f64, StateError> {
        shielded(|| {
            check_cell(1.0, p)?;
            let mut blend = self.blend(fractions)?;
            let t = blend.temperature_range().min;
            let range = blend.pressure_range(t);
            if p < range.min {
                Err(Limit::LowPressure.into())
            } else if p > range.max {
                Err(Limit::HighPressure.into())
            } else {
                Ok(blend.at_pressure(p, t).tau)
            }
        })
    }

    /// P_zero(τ, Y), the inverse of [`zero_volume`](Self::zero_volume).
    ///
    /// It is `None` where no pressure in range gives the volume `tau`: for gases alone, which
    /// collapse at any pressure; where a gas leaves cold solids more room than they can fill; past the
    /// volume at which a solid's isotherm turns; and below the least volume.
    pub fn zero_pressure(&self, tau: f64, fractions: &[f64]) -> Result<Option<f64>, Invalid> {
        shielded(|| {
            check_cell(tau, 0.0)?;
            let mut blend = self.blend(fractions)?;
            let point = blend.coldest(tau);
            let p = point.state.pressure;
            let are_gases = blend
                .parts
                .iter()
                .all(|part| matches!(self.cold_curves()[part.material], ColdCurve::Gas(_)));
            let range = blend.pressure_range(point.state.temperature);
            let is_in_range = point.limit.is_none() && range.contains(p) && p < HUGE;
            Ok((is_in_range && !are_gases).then_some(p))
        })
    }

    /// e_zero, by a search for the pressure.
    pub(crate) fn cold_search(&self, tau: f64, fractions: &[f64]) -> Result<ColdEnergy, Invalid> {
        let mut blend = self.blend(fractions)?;
        let point = blend.coldest(tau);
        Ok(ColdEnergy {
            e: point.energy,
            magnitude: blend.energy_magnitude() + point.state.pressure.abs() * tau,
            is_exact: true,
        })
    }

    /// An upper bound on e_zero that takes one evaluation, for mass fractions `masses` × `scale`.
    ///
    /// e_zero is the least cold energy over all ways to share out the volume, so any one way bounds it.
    /// Here gases keep their covolumes, and the others are strained alike; but rather than stretch a
    /// solid, the expansive materials take what is left, or else the least stiff gas.
    #[inline]
    pub(crate) fn cold_bound(&self, tau: f64, masses: &[f64], scale: f64) -> Option<ColdEnergy> {
        let present = || {
            let parts = self.cold_curves().iter().zip(self.materials()).zip(masses);
            parts
                .filter(|&(_, &mass)| mass > 0.0)
                .map(|((curve, material), mass)| (curve, material, mass * scale))
        };
        let (mut e, mut magnitude) = (0.0, 0.0);
        let (mut covolume, mut reference, mut least_p_inf) = (0.0, 0.0, f64::INFINITY);
        let mut expansive = 0.0;
        for (curve, _, y) in present() {
            match curve {
                ColdCurve::Gas(law) => {
                    e += y * law.q;
                    magnitude += y * law.q.abs();
                    covolume += y * law.covolume;
                    least_p_inf = smaller(least_p_inf, law.p_inf);
                }
                &ColdCurve::Consistent { reference_volume, is_expansive } => {
                    reference += y * reference_volume;
                    expansive += if is_expansive { y * reference_volume } else { 0.0 };
                }
                ColdCurve::Unknown => return None,
            }
        }
        let room = tau - covolume;
        if room <= 0.0 {
            return Some(ColdEnergy { e: f64::INFINITY, magnitude, is_exact: true });
        }
        let spare = room - reference;
        // The ratios to their reference volumes of the solids, and of the expansive materials.
        let strains = if spare > 0.0 && expansive > 0.0 {
            [1.0, 1.0 + spare / expansive]
        } else if spare > 0.0 && least_p_inf.is_finite() {
            e += least_p_inf * spare;
            magnitude += least_p_inf * tau;
            [1.0; 2]
        } else {
            [room / reference; 2]
        };
        if reference > 0.0 {
            let mut pressure = 0.0;
            for (curve, material, y) in present() {
                if let (
                    &ColdCurve::Consistent { reference_volume, is_expansive },
                    Form::Volume(eos),
                ) = (curve, material.form())
                {
                    let volume = strains[usize::from(is_expansive)] * reference_volume;
                    let state = eos.contains(volume, 0.0).then(|| eos.at_volume(volume, 0.0))?;
                    e += y * state.e;
                    magnitude += y * state.e.abs();
                    pressure = larger(pressure, state.pressure.abs());
                }
            }
            magnitude += pressure * tau;
        }
        Some(ColdEnergy { e, magnitude, is_exact: reference == 0.0 })
    }
}
