//! A first guess for a cell of tables that has none: the state of its main material alone, under a like strain
//! and with a like share of heat.

use thermo_core::kernel::{Form, Probe, ROOM_TEMPERATURE, VolumeKernel, find_root};
use thermo_core::{Interval, Mixture};

use super::plan::Profile;
use super::step::Target;

/// A cell in a dome starts no hotter than this share of the critical temperature. Above it, more of the
/// energy is latent heat than the heat capacity can tell.
const BOILING_SHARE: f64 = 0.5;

/// A material at its reference volume and room temperature.
#[derive(Clone, Copy, Default)]
pub(super) struct Ambient {
    pub tau: f64,
    pub e: f64,
    pub cv: f64,
}

/// The hottest temperature at which a cell in this material's dome starts.
pub(super) fn boiling_start(eos: &dyn VolumeKernel, temperatures: Interval) -> f64 {
    let has_plateau = |t| {
        if eos.plateau_pressure(t).is_some() {
            Probe::Higher(f64::NAN)
        } else {
            Probe::Lower(f64::NAN)
        }
    };
    BOILING_SHARE * find_root(temperatures, ROOM_TEMPERATURE, has_plateau).nearest()
}

/// P and T, or NaN, for the materials `present` with their mass fractions.
pub(super) fn guess(
    mixture: &Mixture,
    profiles: &[Profile],
    present: impl Iterator<Item = (usize, f64)>,
    target: Target,
) -> [f64; 2] {
    let (mut mean, mut main, mut most) = (Ambient::default(), 0, 0.0);
    for (material, y) in present {
        let Ambient { tau, e, cv } = profiles[material].ambient;
        mean = Ambient { tau: mean.tau + y * tau, e: mean.e + y * e, cv: mean.cv + y * cv };
        if y * cv > most {
            (main, most) = (material, y * cv);
        }
    }
    let Form::Volume(eos) = mixture.materials()[main].form() else { return [f64::NAN; 2] };
    let (own, strain, warming) =
        (profiles[main].ambient, target.tau / mean.tau, (target.e - mean.e) / mean.cv);
    let alone = eos.at_energy(own.tau * strain, own.e + own.cv * warming);
    if strain < 1.0 || !alone.temperature.is_nan() {
        return [alone.pressure, alone.temperature];
    }
    let t = profiles[main]
        .bounds
        .temperatures
        .clamp((ROOM_TEMPERATURE + warming).min(profiles[main].boiling_start));
    [eos.plateau_pressure(t).unwrap_or(f64::NAN), t]
}
