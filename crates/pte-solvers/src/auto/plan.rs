//! What is worked out once for a material, and once for a set of materials present.

use thermo_core::kernel::{Blend, Form, GasLaw, HUGE, evaluable_pressures};
use thermo_core::{Interval, Material, VolumeEos};

use super::seeds::Seeds;
use super::step::{Bounds, PATIENCE, ROOM_TEMPERATURE};
use crate::closed_form::common_stiffening;

/// What Newton's method needs to know of one material.
pub(crate) struct Profile {
    pub(super) bounds: Bounds,
    /// A typical heat capacity, which gives a start its scale.
    pub(super) cv: f64,
    pub(super) gas_law: Option<GasLaw>,
    /// Present for a material of the (τ, T) form.
    pub(super) seeds: Option<Seeds>,
    has_closed_temperature: bool,
}

impl Profile {
    pub fn new(material: &Material) -> Self {
        let temperatures =
            Blend::pure(material).temperature_range().intersect(Interval::new(1.0 / HUGE, HUGE));
        let t = temperatures.clamp(ROOM_TEMPERATURE);
        match material.form() {
            Form::Pressure(eos) => {
                let range = eos.pressure_range();
                let pressures = evaluable_pressures(range);
                // Keep the floor below a table's lowest pressure, which is a valid one.
                let margin =
                    if range.max < HUGE { 0.01 * (range.max - pressures.min) } else { 0.0 };
                let floor = if range.min > 0.0 { 0.0 } else { range.min.max(-HUGE) - margin };
                Self {
                    bounds: Bounds { pressures, temperatures, floor, patience: PATIENCE },
                    cv: eos.at_pressure(pressures.clamp(1.0), t).de_dt.abs(),
                    gas_law: eos.gas_law(),
                    seeds: None,
                    has_closed_temperature: false,
                }
            }
            Form::Volume(eos) => {
                let reference = eos.at_volume(eos.reference_volume(), t);
                // Newton's method can circle the edge of a vapour dome for ever.
                let patience = if eos.saturation(t).is_some() { 0.5 * PATIENCE } else { PATIENCE };
                let lowest = |t| material.pressure_range(t).min;
                let floor = lowest(temperatures.min).min(lowest(t)).min(0.0);
                Self {
                    bounds: Bounds {
                        pressures: Interval::new(-HUGE, HUGE),
                        temperatures,
                        floor,
                        patience,
                    },
                    cv: reference.de_dt.abs(),
                    gas_law: None,
                    seeds: Some(Seeds::new(material, eos, reference.pressure, t)),
                    has_closed_temperature: eos
                        .temperature(eos.reference_volume(), reference.e)
                        .is_some(),
                }
            }
        }
    }
}

/// How to solve cells that hold a given set of materials.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(super) bounds: Bounds,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Gases with a closed form and this stiffening pressure, which one evaluation confirms.
    Gases { p_inf: f64 },
    /// Materials of the (P, T) form only, so that P and T are the only unknowns.
    Direct,
    /// A lone material with a closed form for its temperature.
    Pure,
    /// Some materials are of the (τ, T) form, and carry their volumes as unknowns.
    Carried,
}

impl Plan {
    #[inline]
    pub fn new<'a>(present: impl ExactSizeIterator<Item = &'a Profile> + Clone) -> Self {
        let bounds =
            present.clone().fold(Bounds::NONE, |bounds, profile| bounds.intersect(profile.bounds));
        let kind = if let Some(p_inf) =
            common_stiffening(present.clone().map(|profile| profile.gas_law))
        {
            Kind::Gases { p_inf }
        } else if present.clone().all(|profile| profile.seeds.is_none()) {
            Kind::Direct
        } else if present.len() == 1
            && present.clone().all(|profile| profile.has_closed_temperature)
        {
            Kind::Pure
        } else {
            Kind::Carried
        };
        Self { bounds, kind }
    }

    /// Whether the materials have any state in common, so that Newton's method has somewhere to be.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        let Bounds { pressures, temperatures, .. } = self.bounds;
        pressures.min <= pressures.max && temperatures.min <= temperatures.max
    }

    /// For tables on one grid, which all have the profile `any`.
    #[inline]
    pub fn joint(any: &Profile) -> Self {
        Self { bounds: any.bounds, kind: Kind::Direct }
    }
}

impl Profile {
    /// A volume to go on from at `p` and `t`. `marked` is NaN at the start, and else minus the last volume.
    #[inline(always)]
    pub(super) fn seed(&self, eos: &dyn VolumeEos, [p, t]: [f64; 2], marked: f64) -> f64 {
        self.seeds.as_ref().map_or(f64::NAN, |seeds| seeds.volume(eos, p, t, -marked))
    }

    #[inline(always)]
    pub(super) fn inverts_itself(&self) -> bool {
        matches!(self.seeds, Some(Seeds::Exact))
    }
}
