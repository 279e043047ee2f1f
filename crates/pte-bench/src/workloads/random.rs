//! Random numbers from MT19937, made without the system's `exp` and `ln`, whose last bits vary.

use rand_mt::Mt;
use thermo_core::Interval;
use thermo_core::math::{exp, ln};

use super::Domain;

pub(super) struct Random(Mt);

impl Random {
    pub fn new(seed: u32) -> Self {
        Self(Mt::new(seed))
    }

    /// Strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    fn log_uniform(&mut self, range: Interval) -> f64 {
        range.clamp(range.min * exp(self.uniform() * (ln(range.max) - ln(range.min))))
    }

    /// A log-uniform pressure and temperature.
    pub fn point(&mut self, domain: Domain) -> [f64; 2] {
        [domain.pressures, domain.temperatures].map(|range| self.log_uniform(range))
    }

    /// Fills `fractions` with a point uniform on the simplex.
    pub fn simplex(&mut self, fractions: &mut [f64]) {
        fractions.fill_with(|| -ln(self.uniform()));
        let sum: f64 = fractions.iter().sum();
        fractions.iter_mut().for_each(|y| *y /= sum);
    }
}
