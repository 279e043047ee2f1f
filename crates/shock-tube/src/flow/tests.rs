//! Smooth flow, which no case file describes, shows the scheme's order.

use super::*;

/// The mean error in air's partial density, after a wind has carried a smooth helium-air front.
fn error_of_carried_front(cells: usize) -> f64 {
    let closure =
        Closure::from_toml(include_str!("../../cases/materials/gases.toml"), ".").unwrap();
    let (wind, end_time) = (500.0, 4e-4);
    let initial = |x: f64| {
        let air = 0.5 + 0.4 * ((x - 0.4) / 0.06).tanh();
        let state = closure.mixture().at_pressure(1e5, 300.0, &[air, 1.0 - air]).unwrap();
        let specific = [air, 1.0 - air, wind, state.e + 0.5 * wind * wind];
        specific.map(|value| value / state.tau).to_vec()
    };
    let grid = Grid { cells, length: 1.0 };
    let mut flow = Flow::new(&closure, &Ranks, grid, initial).unwrap();
    flow.run(end_time, 0.45).unwrap();

    let tube = flow.gather().unwrap();
    let is_level = tube.pressure.iter().all(|p| (p / 1e5 - 1.0).abs() < 1e-9);
    assert!(is_level, "a front at one temperature makes no sound");
    let exact = tube.positions().into_iter().map(|x| initial(x - wind * end_time)[0]);
    let errors = tube.state.values(0).zip(exact).map(|(found, exact)| (found - exact).abs());
    errors.sum::<f64>() / cells as f64
}

#[test]
fn smooth_flow_converges_at_second_order() {
    let order = (error_of_carried_front(100) / error_of_carried_front(200)).log2();
    assert!(order > 1.9, "the order is {order}");
}

#[test]
fn an_unsolved_cell_is_reported_with_its_numbers() {
    let closure =
        Closure::from_toml(include_str!("../../cases/materials/gases.toml"), ".").unwrap();
    let initial = |x: f64| vec![1.0, 0.0, 0.0, if x == 2.5 { -1.0 } else { 1.0 }];
    let grid = Grid { cells: 4, length: 4.0 };
    let error = Flow::new(&closure, &Ranks, grid, initial).err().unwrap();
    assert_eq!(
        format!("{error:#}"),
        "at the start: the cell at x = 2.500000e0 with (αρ, ρu, E) = [1.0, 0.0, 0.0, -1.0]: \
         the cell is at or below the zero-temperature curve"
    );
}
