//! `pte table plot`: draws isotherms and the saturation curve, or the curves through one state.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use pte_closure::Interval;
use pte_closure::eos_table::Table;

use super::curves::Curves;
use super::panel::{Panel, to_svg};
use super::source::Source;
use super::view::{Request, View};
use crate::output::Output;
use crate::words::{finite, positive, short, span};

/// A legend of more would not fit.
const MOST_ISOTHERMS: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The SVG file to write
    #[arg(short, long, value_name = "OUT.svg")]
    output: PathBuf,
    /// The isotherms to draw, in kelvin
    #[arg(long, value_name = "T,...", value_delimiter = ',', value_parser = positive)]
    temperatures: Vec<f64>,
    /// The densities to show; the axis is linear if MIN is not positive
    #[arg(long, value_name = "MIN,MAX", value_parser = range, allow_hyphen_values = true)]
    density: Option<Interval>,
    /// The pressures to show; the axis is linear if MIN is not positive
    #[arg(long, value_name = "MIN,MAX", value_parser = range, allow_hyphen_values = true)]
    pressure: Option<Interval>,
    #[command(flatten)]
    curves: Curves,
}

fn range(text: &str) -> Result<Interval> {
    match text.split_once(',').map(|(min, max)| (finite(min), finite(max))) {
        Some((Ok(min), Ok(max))) if (max - min).is_normal() && max - min > 1e-9 * max.abs() => {
            Ok(Interval::new(min, max))
        }
        _ => bail!("expected MIN,MAX with MIN < MAX"),
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ending = arguments.output.extension();
    ensure!(
        ending.is_none_or(|ending| ending.eq_ignore_ascii_case("svg")),
        "the plot is SVG; name a file that ends in .svg"
    );
    ensure!(
        arguments.temperatures.len() <= MOST_ISOTHERMS,
        "at most {MOST_ISOTHERMS} isotherms fit a plot"
    );
    let subject = arguments.source.subject()?;
    let mut output = Output::create(&arguments.output, &subject.inputs)?;
    let valid = subject.material.temperature_range();
    if let Some(&t) = arguments.temperatures.iter().find(|&&t| !valid.contains(t)) {
        let kind = if subject.table.is_some() { "table" } else { "model" };
        bail!("{} K is outside the {kind}'s {}", short(t), span(valid, "K"));
    }
    let mut request = Request {
        temperatures: arguments.temperatures.clone(),
        densities: arguments.density,
        pressures: arguments.pressure,
    };
    request.temperatures.sort_by(f64::total_cmp);
    let panels = match &subject.table {
        _ if arguments.curves.are_wanted() => arguments.curves.panels(&subject, &request)?,
        Some(table) => isotherm_panels(table, &subject.name, &request),
        None => bail!(
            "`{}` is a model, not a table; ask for --hugoniot, --isentrope or --sound-speed, \
             or make a table with `pte table build`",
            subject.name
        ),
    };
    output.write(to_svg(&panels, subject.units)?.as_bytes())?;
    output.commit()
}

fn isotherm_panels(table: &Table, name: &str, request: &Request) -> Vec<Panel> {
    let mut panels = vec![View::new(table, request).into_panel(format!("Isotherms of {name}"))];
    if *request == Request::default() {
        let dome = View::of_dome(table);
        panels.extend(dome.map(|view| view.into_panel("Around the two-phase region".into())));
    }
    panels
}
