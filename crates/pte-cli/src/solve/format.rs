//! The answers as text: CSV with every digit, or a table for people.

use std::{mem, ops::Range};

use anyhow::Result;
use pte_closure::{Closure, Field, Quantity};
use rayon::prelude::*;

use super::results::Results;
use crate::cells::Header;
use crate::output::Output;
use crate::words::rounded;

/// The fields that a thread formats at a time. Their text stays in the cache.
const PIECE_FIELDS: usize = 1 << 13;

const PRETTY_DIGITS: usize = 5;

/// Where a column's text comes from.
#[derive(Clone, Copy)]
enum Source {
    RowNumber,
    Status,
    Evaluations,
    Number(usize),
}

pub struct Format {
    heading: String,
    sources: Vec<Source>,
    /// The width of each column of an aligned table; none for CSV.
    widths: Option<Vec<usize>>,
}

impl Format {
    pub fn csv(closure: &Closure, results: &Results) -> Self {
        let number = |(name, field): (&str, Field)| {
            Some((name.to_owned(), Source::Number(results.slot(field)?)))
        };
        let mut columns = Vec::new();
        columns.extend([("P", Field::Pressure), ("T", Field::Temperature)].map(number));
        columns.push(Some(("status".into(), Source::Status)));
        columns.push(Some(("evals".into(), Source::Evaluations)));
        let derived = [
            ("c", Field::SoundSpeed),
            ("cv", Field::Cv),
            ("cp", Field::Cp),
            ("gruneisen", Field::Gruneisen),
        ];
        columns.extend(derived.map(number));
        for (index, prefix) in ["alpha", "rho", "e"].into_iter().enumerate() {
            for (material, name) in closure.names().iter().enumerate() {
                let source = Source::Number(results.material_slot(index, material));
                columns.push(Some((format!("{prefix}_{name}"), source)));
            }
        }
        // Columns that depend on the options come last, so that the others keep their places.
        let optional = [
            ("tau", Field::Volume),
            ("e", Field::Energy),
            ("floor_energy", Field::FloorEnergy),
            ("floor_volume", Field::FloorVolume),
        ];
        columns.extend(optional.map(number));
        let (names, sources): (Vec<_>, _) = columns.into_iter().flatten().unzip();
        Self { heading: names.join(",") + "\n", sources, widths: None }
    }

    pub fn pretty(closure: &Closure, header: &Header, results: &Results) -> Self {
        let unit = |quantity| closure.units().symbol(quantity);
        let mut columns = vec![
            ("row".to_owned(), "", Source::RowNumber),
            ("status".to_owned(), "", Source::Status),
        ];
        for (name, unit, field) in [
            ("P", unit(Quantity::Pressure), Field::Pressure),
            ("T", "K", Field::Temperature),
            ("c", unit(Quantity::Speed), Field::SoundSpeed),
            ("tau", unit(Quantity::Volume), Field::Volume),
            ("e", unit(Quantity::Energy), Field::Energy),
            ("floor_energy", unit(Quantity::Energy), Field::FloorEnergy),
            ("floor_volume", unit(Quantity::Volume), Field::FloorVolume),
        ] {
            columns
                .extend(results.slot(field).map(|slot| (name.into(), unit, Source::Number(slot))));
        }
        for material in header.materials() {
            let source = Source::Number(results.material_slot(0, material));
            columns.push((closure.names()[material].clone(), "by volume", source));
        }
        let width = |(name, _, source): &(String, _, _)| match source {
            Source::RowNumber => 4,
            Source::Status => "not_converged".len(),
            _ => name.len().max("1.2345e-10".len()),
        };
        let widths: Vec<_> = columns.iter().map(width).collect();
        let heading = aligned(columns.iter().map(|column| column.0.clone()), &widths)
            + &aligned(columns.iter().map(|column| column.1.to_owned()), &widths);
        let sources = columns.iter().map(|column| column.2).collect();
        Self { heading, sources, widths: Some(widths) }
    }

    /// Writes the rows of `results`, which follow `rows_before` others. The first bring the heading.
    ///
    /// The current pool's threads format a round of pieces while the last round is being written.
    pub fn write(&self, rows_before: usize, results: &Results, output: &mut Output) -> Result<()> {
        if rows_before == 0 {
            output.write(self.heading.as_bytes())?;
        }
        let mut write = |pieces: &[Vec<u8>]| pieces.iter().try_for_each(|text| output.write(text));
        let (rows, piece_rows) =
            (results.statuses.len(), PIECE_FIELDS.div_ceil(self.sources.len()));
        let pieces = 4 * rayon::current_num_threads();
        let (mut ready, mut next) = (vec![Vec::new(); pieces], vec![Vec::new(); pieces]);
        for first in (0..rows).step_by(pieces * piece_rows) {
            let format = |(piece, text)| {
                let start = first + piece * piece_rows;
                self.format(rows_before, results, start..rows.min(start + piece_rows), text);
            };
            rayon::join(|| write(&ready), || next.par_iter_mut().enumerate().for_each(format)).0?;
            mem::swap(&mut ready, &mut next);
        }
        write(&ready)
    }

    fn format(
        &self,
        rows_before: usize,
        results: &Results,
        rows: Range<usize>,
        piece: &mut Vec<u8>,
    ) {
        // Neighbouring pieces keep their lengths in one cache line, which threads would fight over.
        let mut text = mem::take(piece);
        text.clear();
        for row in rows {
            match &self.widths {
                Some(widths) => {
                    text.extend(self.pretty_row(rows_before, results, row, widths).as_bytes())
                }
                None => self.push_csv_row(results, row, &mut text),
            }
        }
        *piece = text;
    }

    fn push_csv_row(&self, results: &Results, row: usize, text: &mut Vec<u8>) {
        let (mut float, mut integer) = (zmij::Buffer::new(), itoa::Buffer::new());
        for &source in &self.sources {
            let field = match source {
                Source::Number(slot) => match results.columns[slot][row] {
                    number if number.is_nan() => "",
                    number => float.format(number),
                },
                Source::Status => results.statuses[row].name(),
                Source::Evaluations => integer.format(results.evaluations[row]),
                Source::RowNumber => "",
            };
            text.extend_from_slice(field.as_bytes());
            text.push(b',');
        }
        text.pop();
        text.push(b'\n');
    }

    fn pretty_row(
        &self,
        rows_before: usize,
        results: &Results,
        row: usize,
        widths: &[usize],
    ) -> String {
        let field = |&source| match source {
            Source::RowNumber => (rows_before + row + 1).to_string(),
            Source::Status => results.statuses[row].name().to_owned(),
            Source::Evaluations => results.evaluations[row].to_string(),
            Source::Number(slot) => match results.columns[slot][row] {
                number if number.is_nan() => String::new(),
                number => rounded(number, PRETTY_DIGITS),
            },
        };
        aligned(self.sources.iter().map(field), widths)
    }
}

/// One line, with each field at the right of its width.
fn aligned(fields: impl Iterator<Item = String>, widths: &[usize]) -> String {
    let padded = fields.zip(widths).map(|(field, &width)| format!("{field:>width$} "));
    padded.collect::<String>().trim_end().to_owned() + "\n"
}
