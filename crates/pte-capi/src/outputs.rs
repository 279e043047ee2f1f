//! The numbers of the outputs, for the header. The library itself goes by the solver's list.

use crate::quantity::pte_quantity;

// begin generated constants
/// Out: the equilibrium sound speed.
pub const PTE_C: pte_quantity = 40;
/// Out: the heat capacity at constant volume.
pub const PTE_CV: pte_quantity = 41;
/// Out: the heat capacity at constant pressure; infinite where two phases coexist.
pub const PTE_CP: pte_quantity = 42;
/// Out: the Grueneisen coefficient.
pub const PTE_GRUNEISEN: pte_quantity = 43;
/// Out: the specific energy that a floor added; zero for a solved cell.
pub const PTE_FLOOR_ENERGY: pte_quantity = 44;
/// Out: the specific volume that a floor added; zero for a solved cell.
pub const PTE_FLOOR_VOLUME: pte_quantity = 45;
/// Out, in columns: each material's share of the cell's volume; zero where it is absent.
pub const PTE_ALPHA: pte_quantity = 60;
/// Out, in columns: each material's own density; NaN where it is absent.
pub const PTE_MATERIAL_RHO: pte_quantity = 61;
/// Out, in columns: each material's own specific energy; NaN where it is absent.
pub const PTE_MATERIAL_E: pte_quantity = 62;
/// Out: the sound speed with no exchange of volume, heat or mass: the one for a time step.
pub const PTE_C_FROZEN: pte_quantity = 46;
/// Out, in columns: 1 where a material is on the continuation beyond its range, and otherwise 0.
pub const PTE_EXTENDED: pte_quantity = 63;
// end generated
