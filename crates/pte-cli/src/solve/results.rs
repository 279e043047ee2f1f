//! The answers for one chunk, a column for each quantity.

use pte_closure::{Answers, Closure, Field, Given, MaterialField, Status};

use crate::cells::Header;

pub const MATERIAL_FIELDS: [MaterialField; 3] =
    [MaterialField::VolumeFraction, MaterialField::Density, MaterialField::Energy];

pub struct Results {
    pub statuses: Vec<Status>,
    pub evaluations: Vec<u32>,
    /// The quantities of the whole cell that this run asks for.
    pub fields: Vec<Field>,
    /// A column for each of `fields`, then for each of [`MATERIAL_FIELDS`] a column for each material.
    pub columns: Vec<Vec<f64>>,
    materials: usize,
}

impl Results {
    pub fn new(closure: &Closure, header: &Header, has_floor: bool) -> Self {
        use Field::*;
        let mut fields = vec![Pressure, Temperature, SoundSpeed, Cv, Cp, Gruneisen];
        if header.given != Given::VolumeEnergy {
            fields.extend([Volume, Energy]);
        }
        if has_floor {
            fields.extend([FloorEnergy, FloorVolume]);
        }
        let materials = closure.names().len();
        Self {
            statuses: Vec::new(),
            evaluations: Vec::new(),
            columns: vec![Vec::new(); fields.len() + MATERIAL_FIELDS.len() * materials],
            fields,
            materials,
        }
    }

    /// The numbers in a row.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The position in `columns` of a quantity of the whole cell, if the run asks for it.
    pub fn slot(&self, field: Field) -> Option<usize> {
        self.fields.iter().position(|&asked| asked == field)
    }

    /// The position in `columns` of the `index`th of [`MATERIAL_FIELDS`] for a material.
    pub fn material_slot(&self, index: usize, material: usize) -> usize {
        self.fields.len() + index * self.materials + material
    }

    /// Room for this many rows, as the solver takes it.
    pub fn answers(&mut self, rows: usize) -> Answers<'_> {
        self.statuses.resize(rows, Status::default());
        self.evaluations.resize(rows, 0);
        for column in &mut self.columns {
            column.resize(rows, f64::NAN);
        }
        let mut answers = Answers::new()
            .with_statuses(&mut self.statuses)
            .with_evaluations(&mut self.evaluations);
        let mut columns = self.columns.iter_mut();
        for (&field, column) in self.fields.iter().zip(&mut columns) {
            answers = answers.with(field, column);
        }
        for field in MATERIAL_FIELDS {
            answers =
                answers.with_materials(field, columns.by_ref().take(self.materials).collect());
        }
        answers
    }
}
