//! What an equation of state that declares nothing is taken to be, from a few of its numbers.
//!
//! Types written before there were declarations rely on these rules, so they must not change.

use crate::kernel::ROOM_TEMPERATURE;
use crate::{Declaration, End, Interval, PressureEos, Tension, VolumeEos};

/// A material that still has a pressure at this multiple of its reference volume, at 0 K, is no solid.
const FAR_EXPANDED: f64 = 10.0;

/// Where the ends of the range are looked at, in kelvin. At 0 K a gas has no pressure to show a pole by.
const TEMPERATURES: [f64; 3] = [1.0, ROOM_TEMPERATURE, 1e4];

/// A pole is known by the slopes at these relative distances from it, which rounding still resolves.
const POLE_GAPS: [f64; 2] = [1e-14, 1e-13];

pub(crate) fn of_pressure_eos(eos: &dyn PressureEos) -> Declaration {
    let range = eos.pressure_range();
    // A range that is unbounded above is an analytic one, whose lower end is an asymptote.
    let end = if range.max == f64::INFINITY { End::Open } else { End::Edge };
    let tension = if range.min < 0.0 { Tension::Holds } else { Tension::None };
    Declaration::new().with_tension(tension).with_ends(end, end)
}

pub(crate) fn of_volume_eos(eos: &dyn VolumeEos) -> Declaration {
    let (reference, temperatures) = (eos.reference_volume(), eos.temperature_range());
    // A table has a hottest isotherm, and its interpolants need not agree with each other.
    let keeps_maxwell = temperatures == Interval::POSITIVE
        && eos.contains(reference, 1.0)
        && eos.entropy(reference, 1.0).is_some();

    let expanded = FAR_EXPANDED * reference;
    let tension = if eos.saturation(0.0).is_some_and(|cold| cold.pressure < 0.0) {
        Tension::Fails
    } else if keeps_maxwell
        && eos.contains(expanded, 0.0)
        && eos.at_volume(expanded, 0.0).pressure >= 0.0
    {
        Tension::None
    } else {
        Tension::Holds
    };

    let has_pole = TEMPERATURES.into_iter().any(|t| has_pole(eos, temperatures.clamp(t)));
    Declaration {
        keeps_maxwell,
        has_dome: eos.saturation(temperatures.clamp(ROOM_TEMPERATURE)).is_some(),
        tension,
        compressed: if has_pole { End::Open } else { End::Edge },
        ..Declaration::new()
    }
}

/// Whether the pressure grows without bound towards the least volume. Its value there cannot tell,
/// since rounding can put that volume on either side of the pole.
fn has_pole(eos: &dyn VolumeEos, t: f64) -> bool {
    let least = eos.volume_range(t).min;
    if least <= 0.0 {
        return false;
    }
    let [near, far] = POLE_GAPS.map(|gap| eos.at_volume(least * (1.0 + gap), t));
    let is_steep = (least * near.dp_dtau).abs() * POLE_GAPS[1] > near.pressure.abs();
    // At a pole the slope grows faster than the distance shrinks.
    is_steep && near.dp_dtau.abs() > far.dp_dtau.abs() * (POLE_GAPS[1] / POLE_GAPS[0])
}
