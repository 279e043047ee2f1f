//! The simple gas that an isotherm goes over into.

use crate::VolumeState;
use crate::math::ln;

/// R/c_v of a monatomic gas, which no continuation exceeds.
pub(super) const MONATOMIC: f64 = 2.0 / 3.0;

/// With z = 1/(τ − b), P = P∞ + Kz² + RTz and e = Kz − P∞τ + f(T).
///
/// That keeps the Maxwell relation for any f, which is therefore free to make e continuous at the join.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    /// P∞, the pressure at an infinite volume.
    pub asymptote: f64,
    /// K.
    pub stiffness: f64,
    /// R.
    pub gas_constant: f64,
    /// b.
    pub covolume: f64,
}

impl Branch {
    /// The state at `tau`, with the energy counted from the volume `from`, and without f.
    #[inline]
    pub fn at(&self, tau: f64, t: f64, from: f64) -> VolumeState {
        let z = 1.0 / (tau - self.covolume);
        let (cold, dp_dt) = (self.stiffness * z * z, self.gas_constant * z);
        VolumeState {
            pressure: self.asymptote + (cold + dp_dt * t),
            e: -(self.asymptote + self.stiffness * z / (from - self.covolume)) * (tau - from),
            dp_dtau: -(2.0 * cold + dp_dt * t) * z,
            dp_dt,
            de_dtau: -(self.asymptote + cold),
            de_dt: 0.0,
        }
    }

    /// The volume at pressure `p`; infinite at the asymptote and below.
    pub fn volume(&self, p: f64, t: f64) -> f64 {
        let (height, thermal) = (p - self.asymptote, self.gas_constant * t);
        if height <= 0.0 {
            return f64::INFINITY;
        }
        let root = (thermal * thermal + 4.0 * self.stiffness * height).sqrt();
        self.covolume + (thermal + root) / (2.0 * height)
    }

    /// The entropy gained from the volume `from` to `tau`.
    pub fn entropy(&self, tau: f64, from: f64) -> f64 {
        self.gas_constant * ln((tau - self.covolume) / (from - self.covolume))
    }
}
