//! What materials declare, what is inferred for those that do not, and that wrappers keep it.

use eos_models::{CarnahanStarling, Vinet, VinetParameters, presets};
use thermo_core::{
    Declaration, End, Interval, Material, Mixture, Tension, Units, VolumeEos, VolumeState,
};

/// A wrapper from before there were declarations.
struct Undeclared<E>(E);

impl<E: VolumeEos> VolumeEos for Undeclared<E> {
    fn at_volume(&self, tau: f64, t: f64) -> VolumeState {
        self.0.at_volume(tau, t)
    }

    fn reference_volume(&self) -> f64 {
        self.0.reference_volume()
    }

    fn volume_range(&self, t: f64) -> Interval {
        self.0.volume_range(t)
    }

    fn entropy(&self, tau: f64, t: f64) -> Option<f64> {
        self.0.entropy(tau, t)
    }
}

fn spheres() -> CarnahanStarling {
    CarnahanStarling::new(1.4e-3, 1e-3, 0.3, 0.0).unwrap()
}

fn aluminium() -> Vinet {
    let (rho0, t0, e0, b0, b0_prime, alpha0, cv) = (2.7, 298.0, 0.0, 73.0, 4.5, 6.9e-5, 8.6e-4);
    Vinet::new(VinetParameters { rho0, t0, e0, b0, b0_prime, alpha0, cv }).unwrap()
}

#[test]
fn shifts_and_changes_of_units_keep_a_declaration() {
    let wrapped =
        |material: Material| material.with_energy_shift(2.0).converted(Units::Gpa, Units::Si);
    for material in [spheres().into(), aluminium().into(), presets::reactants()] {
        assert_ne!(*material.declaration(), Declaration::new());
        assert_eq!(wrapped(material.clone()).declaration(), material.declaration());
    }
    let law = wrapped(presets::stiffened()).declaration().gas_law.unwrap();
    assert_eq!((law.p_inf, law.q, law.cv), (1e7, 2e6, 1200.0));
}

#[test]
fn a_type_that_declares_nothing_is_inferred() {
    let gas = Material::from_volume_eos(Undeclared(spheres()));
    let declared = gas.declaration();
    assert!(declared.keeps_maxwell && !declared.has_dome);
    assert_eq!((declared.tension, declared.compressed), (Tension::None, End::Open));
    // No pressure squeezes the spheres below their own volume.
    assert_eq!(Mixture::new([gas]).zero_energy(0.29, &[1.0]), Ok(f64::INFINITY));

    let solid = Material::from_volume_eos(Undeclared(aluminium()));
    assert_eq!(solid.declaration().tension, Tension::Holds);
    assert_eq!(solid.pressure_range(300.0), Material::from(aluminium()).pressure_range(300.0));
}
