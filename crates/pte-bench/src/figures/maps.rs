//! A grid test's evaluations from each start, one map for each method.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::*;
use plotters::style::colors::colormaps::ViridisRGB;
use thermo_core::Interval;

use super::{Area, Drawn, FONT, PRESSURE_LABEL, TEMPERATURE_LABEL, page, title};
use crate::outcome::{Record, Run};
use crate::workloads::Domain;
use crate::{Outcome, Statistic};

/// The colour scale runs from one evaluation to a thousand, in this many shades.
const DECADES: f64 = 3.0;
const SHADES: u8 = 128;
const FAILED: RGBColor = RGBColor(230, 40, 40);

pub(super) fn draw(outcome: &Outcome, truth: [f64; 2]) -> Drawn<String> {
    let domain = outcome.experiment.setup().domain;
    let mut images = String::new();
    let svg = page((1080, 700), &title(outcome), |area| {
        let panels = area.split_evenly((2, 3));
        for (panel, run) in panels.iter().zip(&outcome.runs) {
            images += &draw_map(panel, outcome, run, domain, truth)?;
        }
        draw_key(&panels[5])
    })?;
    // The images go right after the white background, under everything else.
    let background_end = svg.find("/>").ok_or("the page has no background")? + 2;
    Ok([&svg[..background_end], &images, &svg[background_end..]].concat())
}

/// Draws the axes, and returns the element that fills them: a rectangle for each start would take
/// megabytes.
fn draw_map(
    panel: &Area<'_>,
    outcome: &Outcome,
    run: &Run,
    domain: Domain,
    truth: [f64; 2],
) -> Drawn<String> {
    let rate = outcome.statistic(Statistic::FailureRate, run.method).unwrap_or_default();
    let caption = match run.failures() {
        0 => format!("{}: no failure", run.method),
        _ => format!("{}: {}% fail", run.method, Statistic::FailureRate.format(rate)),
    };
    let decades = |range: Interval| range.min.log10()..range.max.log10();
    let mut chart = ChartBuilder::on(panel)
        .caption(caption, (FONT, 18))
        .margin(10)
        .margin_right(16)
        .x_label_area_size(40)
        .y_label_area_size(54)
        .build_cartesian_2d(decades(domain.pressures), decades(domain.temperatures))?;
    let power = |decade: &f64| format!("1e{decade:.0}");
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 15))
        .x_labels(7)
        .y_labels(9)
        .x_label_formatter(&power)
        .y_label_formatter(&power)
        .x_desc(format!("starting {PRESSURE_LABEL}"))
        .y_desc(format!("starting {TEMPERATURE_LABEL}"))
        .draw()?;
    let (x, y) = chart.plotting_area().get_pixel_range();
    draw_answer(panel, {
        let (x, y) = chart.backend_coord(&(truth[0].log10(), truth[1].log10()));
        let (left, top) = panel.get_base_pixel();
        (x - left, y - top)
    })?;
    let side = run.records.len().isqrt();
    let pixels: Vec<_> = run.records.chunks(side).rev().flatten().map(shade).collect();
    image(&pixels, side, x, y)
}

fn draw_answer(panel: &Area<'_>, at: (i32, i32)) -> Drawn {
    panel.draw(&Circle::new(at, 5, WHITE.filled()))?;
    Ok(panel.draw(&Circle::new(at, 5, BLACK.stroke_width(2)))?)
}

fn draw_key(panel: &Area<'_>) -> Drawn {
    let (bar, marks) = panel.split_horizontally(150);
    let mut chart = ChartBuilder::on(&bar)
        .margin(34)
        .margin_right(16)
        .y_label_area_size(70)
        .build_cartesian_2d(0.0..1.0, (1.0..10_f64.powf(DECADES)).log_scale())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 15))
        .y_label_formatter(&|count| {
            let is_top = count.log10().round() == DECADES;
            format!("{}{count:.0} ", if is_top { "≥" } else { "" })
        })
        .y_desc("evaluations of the mixture")
        .draw()?;
    let count_at = |shade: u8| 10_f64.powf(DECADES * f64::from(shade) / f64::from(SHADES));
    chart.draw_series((0..SHADES).map(|shade| {
        Rectangle::new([(0.0, count_at(shade)), (1.0, count_at(shade + 1))], colour(shade).filled())
    }))?;
    marks.draw(&Rectangle::new([(12, 130), (28, 146)], FAILED.filled()))?;
    marks.draw(&Text::new("failed in 100 steps", (36, 132), (FONT, 16)))?;
    draw_answer(&marks, (20, 168))?;
    Ok(marks.draw(&Text::new("the solution", (36, 162), (FONT, 16)))?)
}

/// A place in the palette, whose last entry is for failures.
fn shade(record: &Record) -> u8 {
    let share = f64::from(record.evaluations).log10() / DECADES;
    if record.status.is_ok() { ((share * f64::from(SHADES)) as u8).min(SHADES - 1) } else { SHADES }
}

fn colour(shade: u8) -> RGBColor {
    if shade < SHADES {
        ViridisRGB::get_color(f32::from(shade) / f32::from(SHADES - 1))
    } else {
        FAILED
    }
}

/// An SVG element that stretches a square of `pixels` over `x` and `y`.
fn image(pixels: &[u8], side: usize, x: Range<i32>, y: Range<i32>) -> Drawn<String> {
    let (mut bytes, side) = (Vec::new(), u32::try_from(side)?);
    let mut encoder = png::Encoder::new(&mut bytes, side, side);
    encoder.set_color(png::ColorType::Indexed);
    let palette = (0..=SHADES).map(colour).flat_map(|RGBColor(r, g, b)| [r, g, b]);
    encoder.set_palette(Vec::from_iter(palette));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(format!(
        "\n<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" href=\"data:image/png;base64,{}\"/>",
        x.start,
        y.start,
        x.len(),
        y.len(),
        BASE64_STANDARD.encode(bytes)
    ))
}
