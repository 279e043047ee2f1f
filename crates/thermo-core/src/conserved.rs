//! The conserved variables of the four-equation model, and the cell that they describe.

use smallvec::SmallVec;

use crate::kernel::{check_cell, fraction_sum};
use crate::{Invalid, Mixture, shielded};

/// One number for each material, on the stack for any usual mixture.
pub(crate) type PerMaterial = SmallVec<[f64; 32]>;

/// A flow solver's state in one cell, or a change of it, borrowed from the solver's own arrays.
///
/// ```
/// use thermo_core::Conserved;
///
/// let state = Conserved { partial_densities: &[1.5, 0.5], momentum: &[4.0], total_energy: 10.0 };
/// let cell = state.to_primitive()?;
/// assert_eq!((cell.tau(), cell.e()), (0.5, 3.0));
/// assert_eq!((cell.fractions(), cell.velocity()), (&[0.75, 0.25][..], &[2.0][..]));
/// assert_eq!(cell.conserved(&mut [0.0; 2], &mut [0.0])?, state);
/// # Ok::<(), thermo_core::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conserved<'a> {
    /// The mass α ρ of each material in a unit of volume.
    pub partial_densities: &'a [f64],
    /// The momentum in a unit of volume, with 1, 2 or 3 components.
    pub momentum: &'a [f64],
    /// The internal and kinetic energy E in a unit of volume.
    pub total_energy: f64,
}

/// A cell as the closure takes it, with its velocity. Up to 32 materials need no allocation.
#[derive(Clone, Debug, PartialEq)]
pub struct Primitive {
    tau: f64,
    e: f64,
    fractions: PerMaterial,
    velocity: SmallVec<[f64; 3]>,
}

impl Conserved<'_> {
    /// The cell's specific volume, specific internal energy, mass fractions and velocity.
    pub fn to_primitive(&self) -> Result<Primitive, Invalid> {
        shielded(|| {
            let (tau, e) = self.tau_and_e()?;
            Ok(Primitive {
                tau,
                e,
                fractions: self.partial_densities.iter().map(|mass| mass * tau).collect(),
                velocity: self.momentum.iter().map(|component| component * tau).collect(),
            })
        })
    }

    /// Checks the state, and gives its specific volume and internal energy.
    #[inline]
    pub(crate) fn tau_and_e(&self) -> Result<(f64, f64), Invalid> {
        check_dimensions(self.momentum)?;
        let density: f64 = self.partial_densities.iter().sum();
        let is_finite = self.momentum.iter().all(|component| component.is_finite());
        if !(is_finite && density.is_finite() && self.total_energy.is_finite()) {
            return Err(Invalid::NotFinite);
        }
        if self.partial_densities.iter().any(|&mass| mass < 0.0) {
            return Err(Invalid::NegativeFraction);
        }
        check_cell(density, 0.0)?;
        let tau = 1.0 / density;
        let e = self.total_energy * tau
            - kinetic_energy(self.momentum.iter().map(|component| component * tau));
        check_cell(tau, e).map(|()| (tau, e))
    }
}

impl Primitive {
    /// Checks the values, and normalises the mass fractions. The velocity has 1, 2 or 3 components.
    pub fn new(tau: f64, e: f64, fractions: &[f64], velocity: &[f64]) -> Result<Self, Invalid> {
        shielded(|| {
            check_dimensions(velocity)?;
            check_cell(tau, e + kinetic_energy(velocity.iter().copied()))?;
            let sum = fraction_sum(fractions, fractions.len())?;
            Ok(Self {
                tau,
                e,
                fractions: fractions.iter().map(|y| y / sum).collect(),
                velocity: SmallVec::from_slice(velocity),
            })
        })
    }

    /// The specific volume τ.
    pub fn tau(&self) -> f64 {
        self.tau
    }

    /// The specific internal energy.
    pub fn e(&self) -> f64 {
        self.e
    }

    /// The mass fraction of each material.
    pub fn fractions(&self) -> &[f64] {
        &self.fractions
    }

    /// The velocity's components.
    pub fn velocity(&self) -> &[f64] {
        &self.velocity
    }

    /// The conserved state, written into arrays as long as the fractions and the velocity.
    pub fn conserved<'a>(
        &self,
        partial_densities: &'a mut [f64],
        momentum: &'a mut [f64],
    ) -> Result<Conserved<'a>, Invalid> {
        shielded(|| {
            if (partial_densities.len(), momentum.len())
                != (self.fractions.len(), self.velocity.len())
            {
                return Err(Invalid::WrongLength);
            }
            let specific = self.fractions.iter().chain(&self.velocity);
            for (per_volume, per_mass) in
                partial_densities.iter_mut().chain(&mut *momentum).zip(specific)
            {
                *per_volume = per_mass / self.tau;
            }
            let total_energy = (self.e + kinetic_energy(self.velocity.iter().copied())) / self.tau;
            Ok(Conserved { partial_densities, momentum, total_energy })
        })
    }
}

impl Mixture {
    /// The paper's Ψ = ρ(e − e_zero): the energy in a unit of volume above the zero-temperature
    /// curve. It is concave in the conserved variables, and positive exactly on the admissible set.
    pub fn psi(&self, state: Conserved<'_>) -> Result<f64, Invalid> {
        shielded(|| {
            let cell = state.to_primitive()?;
            Ok((cell.e - self.zero_energy(cell.tau, &cell.fractions)?) / cell.tau)
        })
    }

    /// Whether `state` is in the admissible set: no partial density negative, ρ > 0 and Ψ > 0.
    ///
    /// Only a wrong length or a value that is not finite is an error.
    ///
    /// Only a state close to the edge takes a search. For the others, the first call tabulates each
    /// material's coldest isotherm, in about a millisecond for each.
    pub fn admits(&self, state: Conserved<'_>) -> Result<bool, Invalid> {
        shielded(|| {
            if state.partial_densities.len() != self.materials().len() {
                return Err(Invalid::WrongLength);
            }
            match self.admits_valid(state) {
                Err(Invalid::NegativeFraction | Invalid::NonPositiveVolume) => Ok(false),
                admits => admits,
            }
        })
    }

    /// Like [`admits`](Self::admits), but every invalid state is an error. The caller shields it, and
    /// gives a partial density for each material.
    #[doc(hidden)]
    #[inline]
    pub fn admits_valid(&self, state: Conserved<'_>) -> Result<bool, Invalid> {
        let (tau, e) = state.tau_and_e()?;
        match self.is_plainly_above(tau, e, state.partial_densities, tau) {
            Some(is_above) => Ok(is_above),
            None => Ok(self.psi(state)? > 0.0),
        }
    }
}

fn check_dimensions(vector: &[f64]) -> Result<(), Invalid> {
    if (1..=3).contains(&vector.len()) { Ok(()) } else { Err(Invalid::WrongLength) }
}

fn kinetic_energy(velocity: impl Iterator<Item = f64>) -> f64 {
    0.5 * velocity.map(|component| component * component).sum::<f64>()
}
