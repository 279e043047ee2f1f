//! The numbers by which a caller names quantities.

use ::pte_closure::{Field, Given, MaterialField};

use crate::error::Failure;

/// What an array holds. The values are `double` unless said otherwise.
pub type pte_quantity = i32;

/// In or out: the specific volume.
pub const PTE_TAU: pte_quantity = 1;
/// In or out: the specific internal energy.
pub const PTE_E: pte_quantity = 2;
/// In or out: the pressure.
pub const PTE_P: pte_quantity = 3;
/// In or out: the temperature.
pub const PTE_T: pte_quantity = 4;
/// In: the mass fractions, a column for each material.
pub const PTE_Y: pte_quantity = 20;
/// In: the partial densities, a column for each material.
pub const PTE_ALPHA_RHO: pte_quantity = 21;
/// In: the momentum in a unit of volume, in up to three columns.
pub const PTE_MOMENTUM: pte_quantity = 22;
/// In: the internal and kinetic energy in a unit of volume.
pub const PTE_TOTAL_ENERGY: pte_quantity = 23;
/// In: the pressure to start from; NaN for none.
pub const PTE_P_GUESS: pte_quantity = 24;
/// In: the temperature to start from; NaN for none.
pub const PTE_T_GUESS: pte_quantity = 25;
/// Out: the equilibrium sound speed.
pub const PTE_C: pte_quantity = 40;
/// Out: the heat capacity at constant volume.
pub const PTE_CV: pte_quantity = 41;
/// Out: the heat capacity at constant pressure.
pub const PTE_CP: pte_quantity = 42;
/// Out: the Grueneisen coefficient.
pub const PTE_GRUNEISEN: pte_quantity = 43;
/// Out: the specific energy that a floor added.
pub const PTE_FLOOR_ENERGY: pte_quantity = 44;
/// Out: the specific volume that a floor added.
pub const PTE_FLOOR_VOLUME: pte_quantity = 45;
/// Out: the volume fractions, a column for each material.
pub const PTE_ALPHA: pte_quantity = 60;
/// Out: each material's own density, a column each.
pub const PTE_MATERIAL_RHO: pte_quantity = 61;
/// Out: each material's own specific energy, a column each.
pub const PTE_MATERIAL_E: pte_quantity = 62;
/// Out: the `pte_status`, as `int32_t`.
pub const PTE_STATUS: pte_quantity = 80;
/// Out: the number of mixture evaluations, as `int32_t`.
pub const PTE_EVALUATIONS: pte_quantity = 81;

/// What the solver does with an array.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Reads it, as one of a given pair, or writes it.
    State(Field),
    Input,
    Field(Field),
    Materials(MaterialField),
    Status,
    Evaluations,
}

/// The name in the header and the role of a quantity.
pub(crate) fn describe(quantity: pte_quantity) -> Result<(&'static str, Role), Failure> {
    Ok(match quantity {
        PTE_TAU => ("PTE_TAU", Role::State(Field::Volume)),
        PTE_E => ("PTE_E", Role::State(Field::Energy)),
        PTE_P => ("PTE_P", Role::State(Field::Pressure)),
        PTE_T => ("PTE_T", Role::State(Field::Temperature)),
        PTE_Y => ("PTE_Y", Role::Input),
        PTE_ALPHA_RHO => ("PTE_ALPHA_RHO", Role::Input),
        PTE_MOMENTUM => ("PTE_MOMENTUM", Role::Input),
        PTE_TOTAL_ENERGY => ("PTE_TOTAL_ENERGY", Role::Input),
        PTE_P_GUESS => ("PTE_P_GUESS", Role::Input),
        PTE_T_GUESS => ("PTE_T_GUESS", Role::Input),
        PTE_C => ("PTE_C", Role::Field(Field::SoundSpeed)),
        PTE_CV => ("PTE_CV", Role::Field(Field::Cv)),
        PTE_CP => ("PTE_CP", Role::Field(Field::Cp)),
        PTE_GRUNEISEN => ("PTE_GRUNEISEN", Role::Field(Field::Gruneisen)),
        PTE_FLOOR_ENERGY => ("PTE_FLOOR_ENERGY", Role::Field(Field::FloorEnergy)),
        PTE_FLOOR_VOLUME => ("PTE_FLOOR_VOLUME", Role::Field(Field::FloorVolume)),
        PTE_ALPHA => ("PTE_ALPHA", Role::Materials(MaterialField::VolumeFraction)),
        PTE_MATERIAL_RHO => ("PTE_MATERIAL_RHO", Role::Materials(MaterialField::Density)),
        PTE_MATERIAL_E => ("PTE_MATERIAL_E", Role::Materials(MaterialField::Energy)),
        PTE_STATUS => ("PTE_STATUS", Role::Status),
        PTE_EVALUATIONS => ("PTE_EVALUATIONS", Role::Evaluations),
        _ => {
            return Err(Failure::argument(format_args!("{quantity} is not a pte_quantity")));
        }
    })
}

/// Which two quantities are known of a cell, in the order in which they are passed.
pub type pte_given = i32;

/// The closure of a flow solver. The solution is unique.
pub const PTE_GIVEN_TAU_E: pte_given = 0;
/// On a saturation curve, the liquid's volume is taken.
pub const PTE_GIVEN_P_T: pte_given = 1;
/// The solution is unique.
pub const PTE_GIVEN_TAU_T: pte_given = 2;
/// Of several solutions, the first that the search meets from the guessed temperature.
pub const PTE_GIVEN_TAU_P: pte_given = 3;
/// Of several solutions, the first that the search meets from the guessed temperature.
pub const PTE_GIVEN_P_E: pte_given = 4;

pub(crate) const PAIRS: [(pte_given, Given, [pte_quantity; 2]); 5] = [
    (PTE_GIVEN_TAU_E, Given::VolumeEnergy, [PTE_TAU, PTE_E]),
    (PTE_GIVEN_P_T, Given::PressureTemperature, [PTE_P, PTE_T]),
    (PTE_GIVEN_TAU_T, Given::VolumeTemperature, [PTE_TAU, PTE_T]),
    (PTE_GIVEN_TAU_P, Given::VolumePressure, [PTE_TAU, PTE_P]),
    (PTE_GIVEN_P_E, Given::PressureEnergy, [PTE_P, PTE_E]),
];
