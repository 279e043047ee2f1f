//! Shocked SESAME copper releases into aluminium, as in a plate-impact experiment.

use std::fs;

use pte_closure::{Closure, Material, State};

use crate::program::{Case, Results};

/// The root of a rising function between `low` and `high`.
fn bisect([mut low, mut high]: [f64; 2], excess: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if excess(middle) > 0.0 { high = middle } else { low = middle }
    }
    low
}

/// The jump in velocity across a shock to the pressure `p`, by the Rankine-Hugoniot relations.
fn shock_velocity(material: &Material, p: f64) -> f64 {
    let ahead = material.at_pressure(1e-4, 300.0).unwrap();
    let state = |t| material.at_pressure(p, t).unwrap();
    let work = |behind: State| 0.5 * (p + ahead.pressure) * (ahead.tau - behind.tau);
    let behind = state(bisect([300.0, 3e4], |t| state(t).e - ahead.e - work(state(t))));
    ((p - ahead.pressure) * (ahead.tau - behind.tau)).sqrt()
}

/// Runs copper in the state `left` against aluminium at rest.
fn run(interpolation: &str, left: &str) -> (Closure, Results) {
    let data = std::env::var("PTE_DATA").expect("PTE_DATA names the reference data");
    let case = Case::new("spall", &[]);
    let table = |name| format!("[materials.{name}]\nfile = '{data}/tables/{name}.sesame'\n");
    let materials = case.folder.path().join("tables.toml");
    let keys = format!("interpolation = '{interpolation}'\nbeyond_range = 'extend'\n");
    fs::write(&materials, keys + &table("copper") + &table("aluminium")).unwrap();
    let text = format!(
        "materials = 'tables.toml'\ncells = 800\nlength = 100.0\ninterface = 50.0\nend_time = 4.0\n\
         left = {{ mass_fractions = {{ copper = 1 }}, {left} }}\n\
         right = {{ mass_fractions = {{ aluminium = 1 }}, pressure = 1e-4, temperature = 300 }}"
    );
    fs::write(&case.path, text).unwrap();
    (Closure::from_file(materials).unwrap(), case.run(800, 1))
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn an_impact_meets_the_match_of_the_tables_own_hugoniots() {
    let (closure, results) = run("smooth", "pressure = 1e-4, temperature = 300, velocity = 3.0");
    let [copper, aluminium] = closure.mixture().materials() else { panic!("two materials") };
    let p =
        bisect([1.0, 200.0], |p| shock_velocity(copper, p) + shock_velocity(aluminium, p) - 3.0);
    for (column, exact) in [("P", p), ("velocity", shock_velocity(aluminium, p))] {
        // From 45 to 75 mm, which both shocks have left behind.
        let plateau = &results.column(column)[360..600];
        let worst = plateau.iter().map(|found| (found / exact - 1.0).abs()).fold(0.0, f64::max);
        let mean = plateau.iter().sum::<f64>() / plateau.len() as f64 / exact - 1.0;
        println!("{column} is {exact:.4} to {mean:.1e}, and in every cell to {worst:.1e}");
        assert!(mean.abs() < 5e-4 && worst < 5e-3);
    }
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn a_smooth_release_has_no_staircase() {
    // The steepest slope of the pressure inside the fan, over its least.
    let roughness = |interpolation| {
        let p = run(interpolation, "pressure = 100, temperature = 2000").1.column("P");
        let fan: Vec<f64> = p[..400].iter().copied().filter(|p| (45.0..90.0).contains(p)).collect();
        let slopes: Vec<f64> = fan.windows(2).map(|pair| pair[0] - pair[1]).collect();
        let spread = |pick: fn(f64, f64) -> f64| slopes.iter().copied().reduce(pick).unwrap();
        spread(f64::max) / spread(f64::min)
    };
    let [bilinear, smooth] = ["bilinear", "smooth"].map(roughness);
    println!("the fan's slope varies {bilinear:.1}-fold, or {smooth:.1}-fold if smooth");
    assert!(smooth < 2.0 && bilinear > 2.0 * smooth);
}
