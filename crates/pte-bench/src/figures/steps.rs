//! The three parts of a step of the cyclic method, as the solver takes them on two conics.

use plotters::prelude::*;
use pte_solvers::cyclic::{Cyclic, Step};
use pte_solvers::nalgebra::{Matrix2, Vector2};

use super::{Area, Drawn, FONT, INK_BLUE, INK_ORANGE, page};

type Point = Vector2<f64>;

const TITLE: &str = "One step of the cyclic method on f = x² − y² = 5 and g = x² + 4y² = 25";
const CAPTIONS: [&str; 3] =
    ["1. Newton on f along x", "2. Newton on g along y", "3. To where the tangents cross"];
const TARGET: Point = Vector2::new(5.0, 25.0);
const START: Point = Vector2::new(6.0, 3.0);
const WINDOW: [Point; 2] = [Vector2::new(2.3, 0.8), Vector2::new(6.4, 3.7)];

fn conics(at: Point) -> (Vector2<f64>, Matrix2<f64>) {
    let (x, y) = (at.x, at.y);
    (
        Vector2::new(x * x - y * y, x * x + 4.0 * y * y),
        Matrix2::new(2.0 * x, -2.0 * y, 2.0 * x, 8.0 * y),
    )
}

pub(super) fn draw() -> Drawn<String> {
    let mut steps = Vec::new();
    let root =
        Cyclic::new().solve_observed(&mut conics, TARGET, START, |step| steps.push(*step))?;
    let step = steps.first().ok_or("the start is a root")?;
    page((1080, 360), TITLE, |area| {
        let panels = area.split_evenly((1, 3));
        panels
            .iter()
            .enumerate()
            .try_for_each(|(part, panel)| draw_part(panel, part, step, root.point))
    })
}

fn draw_part(panel: &Area<'_>, part: usize, step: &Step<f64>, root: Point) -> Drawn {
    let [min, max] = WINDOW;
    let pair = |point: Point| (point.x, point.y);
    let mut chart = ChartBuilder::on(panel)
        .caption(CAPTIONS[part], (FONT, 18))
        .margin(10)
        .x_label_area_size(38)
        .y_label_area_size(46)
        .build_cartesian_2d(min.x..max.x, min.y..max.y)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 15))
        .x_labels(5)
        .y_labels(6)
        .x_desc("x")
        .y_desc("y")
        .draw()?;

    // Each curve is x as a function of y. The row of the Jacobian is its normal.
    let curves: [fn(f64) -> f64; 2] =
        [|y| (TARGET.x + y * y).sqrt(), |y| (TARGET.y - 4.0 * y * y).sqrt()];
    let trace = |x_of: &dyn Fn(f64) -> f64| {
        let heights = (0..=150).map(|i| min.y + (max.y - min.y) * f64::from(i) / 150.0);
        let points = heights.map(|y| (x_of(y), y));
        Vec::from_iter(points.filter(|(x, _)| (min.x..=max.x).contains(x)))
    };
    let equations = [("f = 5", INK_BLUE, step.after_x), ("g = 25", INK_ORANGE, step.after_y)];
    for (row, (label, ink, at)) in equations.into_iter().enumerate() {
        let curve = trace(&curves[row]);
        let offset = ([30, -66][row], -16);
        let text = Text::new(label, offset, (FONT, 16).into_font().color(&ink));
        chart.draw_series([EmptyElement::at(curve[0]) + text])?;
        // Points land on whole pixels, so close ones would make a ragged line.
        let spaced = curve.into_iter().step_by(7);
        chart.draw_series(LineSeries::new(spaced, ink.stroke_width(2)))?;
        if row <= part {
            let jacobian = conics(at).1;
            let tangent = trace(&|y| at.x - jacobian[(row, 1)] / jacobian[(row, 0)] * (y - at.y));
            let ends = [tangent[0], tangent[tangent.len() - 1]];
            chart.draw_series(DashedLineSeries::new(ends, 6, 4, ink.into()))?;
        }
    }

    let points = [step.start, step.after_x, step.after_y, step.end()].map(pair);
    let labels = [("start", (-16, -20)), ("1", (8, 6)), ("2", (8, -14)), ("3", (-6, -22))];
    let visited = &points[..part + 2];
    chart.draw_series(LineSeries::new(visited.iter().copied(), BLACK.stroke_width(2)))?;
    chart.draw_series(visited.iter().zip(labels).map(|(&point, (label, offset))| {
        EmptyElement::at(point)
            + Circle::new((0, 0), 4, BLACK.filled())
            + Text::new(label, offset, (FONT, 16))
    }))?;
    chart.draw_series([EmptyElement::at(pair(root))
        + Circle::new((0, 0), 4, BLACK)
        + Text::new("root", (-40, -2), (FONT, 16))])?;
    Ok(())
}
