//! The generic cyclic method, on standard systems with known roots.

use pte_solvers::cyclic::{Cyclic, CyclicError, Real, Sample, System, Tangent};
use pte_solvers::nalgebra::{Matrix2, Vector2};

type Linearised<S = f64> = (Vector2<S>, Matrix2<S>);

const ZERO: Vector2<f64> = Vector2::new(0.0, 0.0);

/// x² + y² and xy, which are 25 and 12 at (4, 3).
fn circle_and_hyperbola<S: Real>(at: Vector2<S>) -> Linearised<S> {
    let (x, y) = (at.x, at.y);
    (Vector2::new(x * x + y * y, x * y), Matrix2::new(x + x, y + y, y, x))
}

fn linear(jacobian: Matrix2<f64>) -> impl FnMut(Vector2<f64>) -> Linearised {
    move |at| (jacobian * at, jacobian)
}

/// Rosenbrock's, Freudenstein and Roth's, Powell's badly scaled, and Himmelblau's.
#[test]
fn solves_standard_systems() {
    let check = |system: fn(f64, f64) -> Linearised, start, expected: Vector2<f64>, error: f64| {
        let mut system = |at: Vector2<f64>| system(at.x, at.y);
        let root = Cyclic::new().solve(&mut system, ZERO, start).unwrap();
        assert!((root.point - expected).component_div(&expected).amax() < error, "{root:?}");
        assert_eq!(root.residual, system(root.point).0);
    };
    let rosenbrock = |x: f64, y: f64| {
        (Vector2::new(1.0 - x, 10.0 * (y - x * x)), Matrix2::new(-1.0, 0.0, -20.0 * x, 10.0))
    };
    check(rosenbrock, Vector2::new(-1.2, 1.0), Vector2::new(1.0, 1.0), 1e-12);

    let freudenstein_roth = |x: f64, y: f64| {
        let (f, g) = (x - 13.0 + ((5.0 - y) * y - 2.0) * y, x - 29.0 + ((y + 1.0) * y - 14.0) * y);
        (
            Vector2::new(f, g),
            Matrix2::new(1.0, (10.0 - 3.0 * y) * y - 2.0, 1.0, (3.0 * y + 2.0) * y - 14.0),
        )
    };
    check(freudenstein_roth, Vector2::new(6.0, 3.0), Vector2::new(5.0, 4.0), 1e-11);

    let powell = |x: f64, y: f64| {
        let (u, v) = ((-x).exp(), (-y).exp());
        (Vector2::new(1e4 * x * y - 1.0, u + v - 1.0001), Matrix2::new(1e4 * y, 1e4 * x, -u, -v))
    };
    check(powell, Vector2::new(0.0, 1.0), Vector2::new(1.098159e-5, 9.106146), 1e-6);

    let himmelblau = |x: f64, y: f64| {
        (Vector2::new(x * x + y - 11.0, x + y * y - 7.0), Matrix2::new(2.0 * x, 1.0, 1.0, 2.0 * y))
    };
    check(himmelblau, Vector2::new(10.0, 10.0), Vector2::new(3.0, 2.0), 1e-12);
    check(himmelblau, Vector2::new(-9.0, -9.0), Vector2::new(-3.779310, -3.283186), 1e-6);
}

#[test]
fn works_in_single_precision() {
    let root = Cyclic::<f32>::new().solve(
        &mut circle_and_hyperbola,
        Vector2::new(25.0, 12.0),
        Vector2::new(9.0, 1.0),
    );
    assert!((root.unwrap().point - Vector2::new(4.0, 3.0)).amax() < 1e-4);
}

#[test]
fn solves_a_linear_system_in_one_step_of_three_evaluations() {
    let (mut inner, mut evaluations) = (linear(Matrix2::new(1.0, 2.0, 3.0, 4.0)), 0);
    let mut counted = |at| {
        evaluations += 1;
        inner(at)
    };
    let mut steps = Vec::new();
    let root = Cyclic::new()
        .solve_observed(&mut counted, Vector2::new(5.0, 11.0), ZERO, |step| steps.push(*step));
    assert_eq!((root.unwrap().steps, evaluations), (1, 4));
    let [step] = steps[..] else { panic!("{steps:?}") };
    assert_eq!(
        [step.start, step.after_x, step.after_y],
        [ZERO, Vector2::new(5.0, 0.0), Vector2::new(5.0, -1.0)]
    );
    assert_eq!(step.crossing, Some(Vector2::new(1.0, 2.0)));
}

#[test]
fn converges_quadratically() {
    let mut errors = Vec::new();
    let observe = |step: &pte_solvers::cyclic::Step<f64>| {
        errors.push((step.end() - Vector2::new(4.0, 3.0)).norm())
    };
    Cyclic::new()
        .solve_observed(
            &mut circle_and_hyperbola,
            Vector2::new(25.0, 12.0),
            Vector2::new(5.0, 2.0),
            observe,
        )
        .unwrap();
    assert!(errors.len() >= 3);
    assert!(errors.windows(2).all(|pair| pair[1] < 2.0 * pair[0] * pair[0] + 1e-14), "{errors:?}");
}

#[test]
fn parallel_tangents_leave_the_two_newton_steps() {
    // Both tangents of the first step have the slope −1, and the later ones cross.
    let mut system = |at: Vector2<f64>| {
        let (x, y) = (at.x, at.y);
        (Vector2::new(x + y, 0.5 * x * x + y), Matrix2::new(1.0, 1.0, x, 1.0))
    };
    let mut steps = Vec::new();
    let root = Cyclic::new()
        .solve_observed(&mut system, Vector2::new(1.0, 2.5), ZERO, |step| steps.push(*step));
    assert_eq!((steps[0].crossing, steps[0].end()), (None, Vector2::new(1.0, 2.0)));
    assert_eq!(root.unwrap().point, Vector2::new(-1.0, 2.0));

    // Two parallel lines have no root.
    let mut lines = linear(Matrix2::new(1.0, 1.0, 2.0, 2.0));
    let outcome = Cyclic::new().solve_observed(&mut lines, Vector2::new(1.0, 5.0), ZERO, |step| {
        assert_eq!(step.crossing, None)
    });
    assert_eq!(outcome, Err(CyclicError::StepLimit { steps: 100 }));
}

#[test]
fn bounds_hold_every_point_and_tame_a_divergent_start() {
    let arctangent = |at: Vector2<f64>| {
        (
            Vector2::new(at.x.atan(), at.y - at.x),
            Matrix2::new(1.0 / (1.0 + at.x * at.x), 0.0, -1.0, 1.0),
        )
    };
    let start = Vector2::new(5.0, 9.0);
    assert!(Cyclic::new().solve(&mut { arctangent }, ZERO, start).is_err());

    let (min, max) = (Vector2::new(-1.0, -1.0), Vector2::new(3.0, 3.0));
    let mut checked = |at: Vector2<f64>| {
        assert!(min <= at && at <= max);
        arctangent(at)
    };
    let root = Cyclic::new().with_bounds(min, max).solve(&mut checked, ZERO, start);
    assert!(root.unwrap().point.amax() < 1e-11);
}

/// x + 2y and 3x + 4y, with other tangents.
struct Sloped {
    second: Tangent<f64>,
    spare: Option<Tangent<f64>>,
}

impl System<f64> for Sloped {
    fn evaluate(&mut self, point: Vector2<f64>) -> Linearised {
        linear(Matrix2::new(1.0, 2.0, 3.0, 4.0))(point)
    }

    fn first_tangent(&self, _: &Sample<f64>) -> Tangent<f64> {
        Tangent::from_dx_dy(1.0)
    }

    fn second_tangent(&self, _: &Sample<f64>) -> Tangent<f64> {
        self.second
    }

    fn spare_tangent(&self, _: &Sample<f64>) -> Option<Tangent<f64>> {
        self.spare
    }
}

#[test]
fn follows_replaced_slopes() {
    // The first tangent is x = 5 + y, and the second passes through (5, −1).
    let crossing = |second, spare: Option<f64>| {
        let mut system =
            Sloped { second: Tangent::from_dy_dx(second), spare: spare.map(Tangent::from_dy_dx) };
        let method = Cyclic::new()
            .with_max_steps(1)
            .with_bounds(Vector2::new(0.0, -3.0), Vector2::new(9.0, 9.0));
        let mut crossing = None;
        let outcome = method.solve_observed(&mut system, Vector2::new(5.0, 11.0), ZERO, |step| {
            crossing = step.crossing
        });
        assert_eq!(outcome, Err(CyclicError::StepLimit { steps: 1 }));
        crossing
    };
    assert_eq!(crossing(0.0, Some(2.0)), Some(Vector2::new(4.0, -1.0)));
    assert_eq!(crossing(0.75, None), Some(Vector2::new(1.0, -3.0)));
    assert_eq!(crossing(0.75, Some(2.0)), Some(Vector2::new(6.0, 1.0)));
    assert_eq!(crossing(1.0, Some(2.0)), Some(Vector2::new(6.0, 1.0)));
    assert_eq!(crossing(0.75, Some(1.0)), None);
}

#[test]
fn names_each_failure() {
    let solve = |method: Cyclic<f64>, start| {
        method.solve(&mut circle_and_hyperbola, Vector2::new(25.0, 12.0), start)
    };
    let (any, start) = (Cyclic::new(), Vector2::new(9.0, 1.0));
    assert_eq!(solve(any.with_bounds(start, ZERO), start), Err(CyclicError::EmptyBounds));
    assert_eq!(solve(any.with_max_steps(2), start), Err(CyclicError::StepLimit { steps: 2 }));
    assert_eq!(solve(any, Vector2::new(f64::NAN, 1.0)), Err(CyclicError::NotFinite { steps: 0 }));
    assert_eq!(solve(any, Vector2::new(0.0, 1.0)), Err(CyclicError::NotFinite { steps: 1 }));
    let cornered = any.with_bounds(Vector2::new(1.0, 0.5), Vector2::new(2.0, 1.0));
    assert!(matches!(solve(cornered, start), Err(CyclicError::Stalled { .. })));
    assert_eq!(solve(any.with_tolerance(Vector2::new(60.0, 4.0)), start).unwrap().steps, 0);
}
