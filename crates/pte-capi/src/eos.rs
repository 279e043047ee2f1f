//! How a C program describes an equation of state of its own.

use std::ffi::c_void;

use crate::quantity::pte_given;

/// Evaluates your equation of state at `count` points, from 1 up, and returns 0.
///
/// With `PTE_GIVEN_TAU_T`, `x` is the specific volume and `y` the pressure. With `PTE_GIVEN_P_T` it is the
/// other way round. Fill all six outputs; each derivative holds the other argument constant. No two arrays
/// overlap. The material must be stable: the volume falls as the pressure rises, and at constant volume
/// the energy rises with the temperature. For a change of phase, use a table.
///
/// Every argument is finite and within the ranges of the `pte_eos`. A solver's trial steps reach all of
/// those ranges, as far as 1e-100 and 1e100 where they have no end. T = 0 is among them unless `T_min`
/// is positive, and only `y` and `e` must be right there. If the function fails there when it is
/// added, its range starts at 1e-9 K instead, and a cell that is too cold is `PTE_OUT_OF_RANGE`.
///
/// If it returns anything but 0, it is called again for each point alone. A point that then fails, or
/// that gives NaN, has no state. A cell that needs that point is not `PTE_OK`, and no other is affected.
///
/// It is called when it is added, while a closure is made, and from any call that takes the closure, with
/// floating-point traps masked. It runs on the caller's thread alone unless `pte_closure_set_threads` gave the closure
/// more, or you share the closure among your own. Then it must be safe on several threads at once, with
/// the same `user`. A point's answer must depend on that point alone. It must return normally: no
/// exception, and no `longjmp`.
pub type pte_eos_function = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        count: usize,
        x: *const f64,
        T: *const f64,
        y: *mut f64,
        e: *mut f64,
        dy_dx: *mut f64,
        dy_dT: *mut f64,
        de_dx: *mut f64,
        de_dT: *mut f64,
    ) -> i32,
>;

/// How a material's range of pressures or volumes ends.
pub type pte_end = i32;

/// Open if the bound is zero or absent, and otherwise an edge.
pub const PTE_END_DEFAULT: pte_end = 0;
/// No state lies beyond: the pressure or the volume grows without bound, as at a gas's covolume. The end
/// itself is never evaluated.
pub const PTE_END_OPEN: pte_end = 1;
/// The isotherms turn there, and are unstable beyond.
pub const PTE_END_SPINODAL: pte_end = 2;
/// The data or the fit stop there, though the matter goes on.
pub const PTE_END_EDGE: pte_end = 3;

/// An equation of state of your own, in the units of the closure. Start from all zeros. Only `given`,
/// `evaluate` and, with `PTE_GIVEN_TAU_T`, `reference_tau` must be set. What it declares is taken on trust.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pte_eos {
    /// The arguments of the function: `PTE_GIVEN_TAU_T` or `PTE_GIVEN_P_T`.
    pub given: pte_given,
    /// The function.
    pub evaluate: pte_eos_function,
    /// Its first argument, which the library only passes on. It may be null.
    pub user: *mut c_void,
    /// The least valid volume or pressure.
    pub x_min: f64,
    /// The greatest; 0 for no bound.
    pub x_max: f64,
    /// The least valid temperature.
    pub T_min: f64,
    /// The greatest; 0 for no bound.
    pub T_max: f64,
    /// With `PTE_GIVEN_TAU_T`, a typical volume, such as that at ambient conditions. Searches start there.
    pub reference_tau: f64,
    /// Not 0 if the pressure and the energy come from one free energy.
    pub keeps_maxwell: i32,
    /// Not 0 if the pressure is never negative, as in a gas.
    pub holds_no_tension: i32,
    /// How the range ends at high pressure.
    pub compressed: pte_end,
    /// How the range ends at low pressure.
    pub expanded: pte_end,
    /// Room for later versions. It must be zero.
    pub reserved: [i64; 16],
}
