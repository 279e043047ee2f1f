//! The figures, as SVG. The viewer sets their text, so drawing them needs no font.

mod maps;
mod path;
mod steps;

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::experiment::Design;
use crate::{BenchError, Outcome};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, Box<dyn Error>>;

const FONT: &str = "sans-serif";
const PRESSURE_LABEL: &str = "P (GPa)";
const TEMPERATURE_LABEL: &str = "T (K)";
const INK_BLUE: RGBColor = RGBColor(0, 114, 178);
const INK_ORANGE: RGBColor = RGBColor(213, 94, 0);

/// A transition's path or a grid test's maps. A trial has no figure.
pub(crate) fn of_outcome(outcome: &Outcome) -> Result<Option<String>, BenchError> {
    let svg = match outcome.experiment.design {
        Design::Trial => return Ok(None),
        Design::Transition { left, right } => path::draw(outcome, [left, right]),
        Design::Grid { truth, .. } => maps::draw(outcome, truth),
    };
    svg.map(Some).map_err(figure_error)
}

pub(crate) fn cyclic_steps() -> Result<String, BenchError> {
    steps::draw().map_err(figure_error)
}

fn figure_error(error: Box<dyn Error>) -> BenchError {
    BenchError::Figure(error.to_string())
}

/// A white page of `size` pixels, with what `draw` puts under its title.
fn page(size: (u32, u32), title: &str, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Drawn<String> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        draw(&root.margin(8, 0, 0, 0).titled(title, (FONT, 20))?)?;
        root.present()?;
    }
    Ok(svg)
}

/// An outcome's title, with the warning that any Davis result carries.
fn title(outcome: &Outcome) -> String {
    let experiment = outcome.experiment;
    let warning = if experiment.has_davis() { " (not the paper's Davis parameters)" } else { "" };
    experiment.title() + warning
}
