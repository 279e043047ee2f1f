//! What a cold start needs to know of a table.

use thermo_core::Interval;
use thermo_core::kernel::{Probe, ROOM_TEMPERATURE, VolumeKernel, find_root};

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
