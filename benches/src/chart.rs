//! The bar chart of times on tables.

use std::path::Path;

use plotters::prelude::*;
use pte_speed::Result;

const SERIES: [(&str, RGBColor); 4] = [
    ("the paper's Newton (warm) or cyclic method (trials)", RGBColor(213, 94, 0)),
    ("auto, one cell at a time", RGBColor(86, 180, 233)),
    ("auto, batch", RGBColor(0, 90, 160)),
    ("one mixture evaluation", RGBColor(170, 170, 170)),
];

/// One workload's nanoseconds a cell, in the order of the series.
pub struct Bars {
    pub name: &'static str,
    pub times: [f64; 4],
}

pub fn draw(path: &Path, workloads: &[Bars]) -> Result {
    let area = SVGBackend::new(path, (860, 440)).into_drawing_area();
    area.fill(&WHITE)?;
    let slowest = workloads.iter().flat_map(|bars| bars.times).fold(1.0, f64::max);
    let mut chart = ChartBuilder::on(&area)
        .caption("Time to close a cell on 350-node tables, one thread", ("sans-serif", 22))
        .margin(12)
        .x_label_area_size(32)
        .y_label_area_size(64)
        .build_cartesian_2d(
            -0.5..workloads.len() as f64 - 0.5,
            (1.0..10.0 * slowest).log_scale(),
        )?;
    let name = |x: &f64| {
        workloads.get(*x as usize).filter(|_| x.fract() == 0.0).map_or("", |bars| bars.name)
    };
    chart
        .configure_mesh()
        .disable_x_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 16))
        .x_labels(workloads.len() + 1)
        .x_label_formatter(&|x| name(x).trim_start_matches("tables/").to_owned())
        .y_label_formatter(&|y| format!("{y:.0}"))
        .y_desc("nanoseconds a cell")
        .draw()?;
    for (series, (label, colour)) in SERIES.into_iter().enumerate() {
        let bar = |(position, bars): (usize, &Bars)| {
            let left = position as f64 - 0.4 + 0.2 * series as f64;
            Rectangle::new([(left, 1.0), (left + 0.19, bars.times[series])], colour.filled())
        };
        chart
            .draw_series(workloads.iter().enumerate().map(bar))?
            .label(label)
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled()));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(("sans-serif", 16))
        .draw()?;
    Ok(area.present()?)
}
