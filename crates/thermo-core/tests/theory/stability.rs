//! The stability check.

use eos_models::presets;
use thermo_core::{
    Instability, Interval, Limit, Material, Region, StabilityError, StateError, VolumeEos,
    VolumeState,
};

use crate::draw::Draw;

/// P = T/τ − attraction/τ² and e = cv T + de_dtau τ.
struct Fluid {
    attraction: f64,
    cv: f64,
    de_dtau: f64,
}

impl VolumeEos for Fluid {
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        VolumeState {
            pressure: t / tau - self.attraction / (tau * tau),
            e: self.cv * t + self.de_dtau * tau,
            dp_dtau: (2.0 * self.attraction / tau - t) / (tau * tau),
            dp_dt: 1.0 / tau,
            de_dtau: self.de_dtau,
            de_dt: self.cv,
        }
    }

    fn reference_volume(&self) -> f64 {
        1.0
    }
}

#[test]
fn mixtures_of_stable_materials_are_stable() {
    let mut draw = Draw::new(1);
    let region =
        Region::PressureTemperature(Interval::new(1e-6, 100.0), Interval::new(1e-3, 1500.0));
    for _ in 0..100 {
        let mixture = draw.mixture(10);
        assert_eq!(mixture.check_stability(region, 8, &draw.fractions(&mixture)), Ok(()));
    }
}

#[test]
fn each_broken_inequality_is_named() {
    let region = Region::VolumeTemperature(Interval::new(1.0, 10.0), Interval::new(1.0, 2.0));
    for (attraction, cv, de_dtau, broken) in [
        (0.0, 1.0, 0.0, None),
        (0.6, 1.0, 0.0, Some(Instability::BulkModulus)),
        (0.0, -1.0, 0.0, Some(Instability::HeatCapacity)),
        (0.0, 1.0, -0.5, Some(Instability::HeatCapacityRatio)),
    ] {
        let fluid = Material::from_volume_eos(Fluid { attraction, cv, de_dtau });
        let named = fluid.check_stability(region, 10).err().map(|error| match error {
            StabilityError::Unstable { instability, .. } => instability,
            other => panic!("{other}"),
        });
        assert_eq!(named, broken);
    }
}

#[test]
fn a_box_beyond_the_range_says_where() {
    let temperatures = Interval::new(300.0, 400.0);
    let stretched = Region::VolumeTemperature(Interval::new(0.5, 0.7), temperatures);
    let message = presets::reactants().check_stability(stretched, 2).unwrap_err().to_string();
    assert!(
        message
            .ends_with("τ = 7e-1 and T = 3e2, B_T ≥ 0 fails: the pressure rises with the volume"),
        "{message}"
    );

    let tension = Region::PressureTemperature(Interval::new(-1.0, 1.0), temperatures);
    let cause = StateError::OutOfRange(Limit::LowPressure);
    assert_eq!(
        presets::ideal().check_stability(tension, 5),
        Err(StabilityError::NoState { point: (-1.0, 300.0), cause })
    );
}
