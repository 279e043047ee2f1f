//! The choice of solver.

use std::{fmt, str::FromStr};

/// How to solve a cell whose volume and energy are given.
///
/// All but `Auto` are the methods of Clayton, McConnell and Solomon, kept as their paper gives them
/// for comparison. They stop when |τ − τ₀| < 1e-12 τ₀ and |e − e₀| < 1e-12 (e_ref + |e₀|), where e_ref
/// is the [reference energy](crate::Solver::with_reference_energy). After 100 steps they end
/// [`NotConverged`](crate::Status::NotConverged), whether or not the cell has a solution, and no
/// floor applies. They cannot place a material on its saturation curve.
///
/// They clamp every point to a box, which is the range that the materials present share. Where that
/// range is open, it is closed with the cell's pressure scale P* = (e_ref + |e₀|)/τ₀:
///
/// | Open end | Closed at |
/// |---|---|
/// | T = 0, T = ∞ | 1e-6 K, 1e7 K |
/// | A lowest pressure that is not positive | 1e-12 P* above it |
/// | P = ±∞ | ±1e6 P* |
///
/// Without a guess they start from P* and 300 K.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Newton's method, backed by a bracketed search that cannot miss. The one to use.
    #[default]
    Auto,
    /// Newton's method on the density and the energy. One evaluation a step.
    Newton,
    /// Newton's method with up to four halvings of a step that does not lower ‖(ρ − ρ₀, e − e₀)‖.
    /// That norm adds unlike quantities, so the path depends on the units.
    DampedNewton,
    /// The [cyclic method](crate::cyclic) on the density and the enthalpy. Three evaluations a step.
    Cyclic,
    /// A whole bisection of the energy in T, then one Newton step on the density in P, in turn.
    NewtonBisection,
    /// Bisection in P inside bisection in T. It ignores the guess, and takes thousands of evaluations.
    Bisection,
    /// `Newton`; if that fails, `Cyclic` from the same guess; and last `Bisection`.
    Cascade,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Newton,
        Self::DampedNewton,
        Self::Cyclic,
        Self::NewtonBisection,
        Self::Bisection,
        Self::Cascade,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Newton => "newton",
            Self::DampedNewton => "damped-newton",
            Self::Cyclic => "cyclic",
            Self::NewtonBisection => "newton-bisection",
            Self::Bisection => "bisection",
            Self::Cascade => "cascade",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let all = || Self::ALL.iter().copied();
        let found = all().find(|method| method.name() == name);
        found.ok_or_else(|| UnknownName::new(name, Vec::from_iter(all().map(Self::name))))
    }
}

/// A name that is not one of those allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{name}` is not one of `{}`", known.join("`, `"))]
pub struct UnknownName {
    name: String,
    known: Vec<&'static str>,
}

impl UnknownName {
    pub(crate) fn new(name: &str, known: impl Into<Vec<&'static str>>) -> Self {
        Self { name: name.to_owned(), known: known.into() }
    }
}
