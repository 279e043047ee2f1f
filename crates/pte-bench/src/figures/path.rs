//! The pressures and temperatures that a transition passes through.

use std::ops::Range;

use plotters::prelude::*;
use pte_solvers::Method;

use super::{Drawn, FONT, INK_BLUE, INK_ORANGE, PRESSURE_LABEL, TEMPERATURE_LABEL, page, title};
use crate::Outcome;

pub(super) fn draw(outcome: &Outcome, [left, right]: [[f64; 2]; 2]) -> Drawn<String> {
    let runs = outcome.runs.iter().filter(|run| run.method == Method::Auto);
    let solved = runs.flat_map(|run| &run.records).filter(|record| record.status.is_ok());
    let answers: Vec<_> = solved.map(|record| record.answer).collect();
    let path = [&[left][..], &answers, &[right]].concat();
    let [pressures, temperatures] = [0, 1].map(|axis| span(path.iter().map(|point| point[axis])));
    let is_tiny = pressures.end < 0.01;

    page((640, 420), &title(outcome), |area| {
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(pressures, temperatures)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 15))
            .x_labels(8)
            .x_label_formatter(&|p| {
                if is_tiny { format!("{p:.1e}") } else { format!("{p:.1}") }
            })
            .y_label_formatter(&|t| format!("{t:.0}"))
            .x_desc(PRESSURE_LABEL)
            .y_desc(TEMPERATURE_LABEL)
            .draw()?;
        chart.draw_series(LineSeries::new(path.iter().map(|&[p, t]| (p, t)), INK_BLUE))?;
        chart
            .draw_series(answers.iter().map(|&[p, t]| Circle::new((p, t), 2, INK_BLUE.filled())))?;
        for ([p, t], preset) in [left, right].into_iter().zip(outcome.experiment.setup().materials)
        {
            let is_rightmost = p > f64::midpoint(chart.x_range().start, chart.x_range().end);
            let label = format!("pure {}", preset.name());
            let offset = (if is_rightmost { -100 } else { 10 }, if is_rightmost { -16 } else { 4 });
            chart.draw_series([EmptyElement::at((p, t))
                + Circle::new((0, 0), 5, INK_ORANGE.stroke_width(2))
                + Text::new(label, offset, (FONT, 15).into_font().color(&INK_ORANGE))])?;
        }
        Ok(())
    })
}

/// The range of `values`, with a margin.
fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let min = values.clone().fold(f64::INFINITY, f64::min);
    let max = values.fold(f64::NEG_INFINITY, f64::max);
    let margin = 0.07 * (max - min);
    min - margin..max + margin
}
