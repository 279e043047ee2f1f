//! `pte table plot`: draws isotherms and the saturation curve.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use pte_closure::{Interval, Quantity, Units};

use super::source::Source;
use super::view::{Curve, Request, View};
use crate::output::Output;
use crate::words::{finite, positive, short, span};

const PANEL: (u32, u32) = (720, 580);

/// The viewer finds the font, so none is needed here.
const FONT: &str = "sans-serif";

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
    let (table, name, inputs) = arguments.source.table()?;
    let mut output = Output::create(&arguments.output, &inputs)?;
    let valid = table.material().temperature_range();
    if let Some(&t) = arguments.temperatures.iter().find(|&&t| !valid.contains(t)) {
        bail!("{} K is outside the table's {}", short(t), span(valid, "K"));
    }
    let mut request = Request {
        temperatures: arguments.temperatures.clone(),
        densities: arguments.density,
        pressures: arguments.pressure,
    };
    request.temperatures.sort_by(f64::total_cmp);
    let mut views = vec![(format!("Isotherms of {name}"), View::new(&table, &request))];
    if request == Request::default() {
        views
            .extend(View::of_dome(&table).map(|view| ("Around the two-phase region".into(), view)));
    }

    let mut svg = String::new();
    {
        let size = (PANEL.0 * views.len() as u32, PANEL.1);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (panel, (title, view)) in page.split_evenly((1, views.len())).iter().zip(&views) {
            draw(panel, title, view, table.units())?;
        }
        page.present()?;
    }
    output.write(svg.as_bytes())?;
    output.commit()
}

fn draw(
    panel: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    view: &View,
    units: Units,
) -> Result<()> {
    let (plot, legend) = panel.split_horizontally(PANEL.0 - 125);
    let mut chart = ChartBuilder::on(&plot)
        .caption(title, (FONT, 22))
        .margin(16)
        .x_label_area_size(46)
        .y_label_area_size(76)
        .build_cartesian_2d(view.densities, view.pressures)?;
    chart
        .configure_mesh()
        .x_desc(format!("density ({})", units.symbol(Quantity::Density)))
        .y_desc(format!("pressure ({})", units.symbol(Quantity::Pressure)))
        .x_labels(9)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 18))
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;

    let last = view.isotherms.len().max(2) - 1;
    let isotherms = view.isotherms.iter().enumerate().rev().map(|(index, (t, curve))| {
        // From blue when cold to red when hot.
        let colour = HSLColor(0.66 * (1.0 - index as f64 / last as f64), 0.85, 0.42);
        (format!("{} K", short(*t)), curve, colour.stroke_width(2))
    });
    // Only a table that keeps its tension has a plateau below zero, and that starts at the spinodal.
    let is_spinodal = view.saturation.iter().any(|point| point.1 < 0.0);
    let label = if is_spinodal { "spinodal" } else { "saturation" };
    let saturation = (label.to_owned(), &view.saturation, BLACK.stroke_width(2));
    let curves = isotherms.chain((!view.saturation.is_empty()).then_some(saturation));
    for ((label, curve, style), y) in curves.zip((60..).step_by(22)) {
        let pieces = visible_pieces(curve, view).into_iter();
        chart.draw_series(pieces.map(|piece| PathElement::new(piece, style)))?;
        legend.draw(&PathElement::new([(0, y), (22, y)], style))?;
        legend.draw(&Text::new(label, (28, y - 6), (FONT, 15)))?;
    }
    Ok(())
}

/// The parts of a curve inside the frame, each cut where it crosses it.
fn visible_pieces(curve: &Curve, view: &View) -> Vec<Curve> {
    let scales = [view.densities, view.pressures];
    let shares = |&(rho, p): &(f64, f64)| [scales[0].share(rho), scales[1].share(p)];
    let mut pieces: Vec<Curve> = Vec::new();
    let mut is_joined = false;
    for [from, to] in curve.array_windows().map(|ends| ends.each_ref().map(shares)) {
        let mut inside = Interval::new(0.0, 1.0);
        for (from, to) in from.into_iter().zip(to) {
            let [a, b] = [0.0, 1.0].map(|edge| (edge - from) / (to - from));
            inside = inside.intersect(Interval::new(a.min(b), a.max(b)));
        }
        if inside.min > inside.max {
            is_joined = false;
            continue;
        }
        let point = |along: f64| {
            [0, 1].map(|i| scales[i].value(from[i] + along * (to[i] - from[i]))).into()
        };
        match pieces.last_mut() {
            Some(piece) if is_joined => piece.push(point(inside.max)),
            _ => pieces.push(vec![point(inside.min), point(inside.max)]),
        }
        is_joined = inside.max == 1.0;
    }
    pieces
}
