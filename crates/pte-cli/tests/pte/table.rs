//! `pte table` builds, imports, describes and plots.

use crate::*;

/// The van der Waals fluid, whose critical point is at ρ = 1, P = 1 and 100 K.
fn van_der_waals() -> Folder {
    let mut csv = "rho_g_cm3,T_K,P_GPa,e_kJ_g\n".to_owned();
    for t in (0..40).map(|j| 0.505 + 0.02 * f64::from(j)) {
        for rho in (0..280).map(|i| 0.01 * f64::from(i)) {
            let pressure = 8.0 * rho * t / (3.0 - rho) - 3.0 * rho * rho;
            csv += &format!("{rho},{},{pressure},{}\n", 100.0 * t, 4.0 * t - 3.0 * rho);
        }
    }
    let folder = Folder::new("tau,T,Y_fluid\n1,90,1\n");
    folder.write("fluid.csv", csv);
    folder
}

#[test]
fn a_built_table_answers_as_its_model_does() {
    let folder = Folder::new("tau,e,Y_air\n2,1,1\n");
    let build = "table build m.toml air -o air.eos";
    folder.run(build).exits(2).tells("give --pressure MIN,MAX");
    folder
        .run(&format!("{build} --pressure 0.1,1 --temperature 10,300,2000 --points 7 --uniform"))
        .exits(0);
    let info = folder.run("table info air.eos --units si").exits(0);
    info.prints("air: ideal-gas (cp = 0.0014, cv = 0.001)")
        .prints("1e8 to 1e9 Pa, 7 nodes")
        .prints("10 to 2000 K, 3 nodes")
        .prints("error in tau:");
    folder.write("m.toml", "materials.air.file = 'air.eos'");
    assert_near(&folder.solve("").exits(0).rows()[0], &[("P", 0.2), ("T", 1000.0)]);

    let bytes = fs::read(folder.path("air.eos")).unwrap();
    folder.write("air.eos", &bytes[..bytes.len() - 1]);
    folder.solve("").exits(2).tells("air.eos: the .eos file is truncated");
    folder.run("table info air.eos").exits(2).tells("air.eos: the .eos file is truncated");
}

#[test]
fn a_materials_file_is_described_whole() {
    Folder::new("").run("table info m.toml").exits(0).prints("[helium]\nsolved exactly: ideal-gas");
    let folder = Folder::tabulated("");
    folder.run("table info m.toml").exits(0).prints("[copper], tabulated").prints("error in e:");
    folder.run("table plot m.toml -o p.svg").exits(2).tells("air, helium, copper");
    folder.run("table plot m.toml copper -o p.svg").exits(0);
    assert!(folder.read("p.svg").contains("Isotherms of copper"));
}

#[test]
fn an_imported_table_keeps_its_dome_and_reports_its_repairs() {
    let folder = van_der_waals();
    folder.run("table import fluid.csv -o fluid.eos").exits(0);
    folder
        .run("table info fluid.eos")
        .exits(0)
        .prints("P falls with density")
        .prints("nodes in the dome");
    folder.write("m.toml", "materials.fluid.file = 'fluid.eos'");
    let run = folder.solve("--given tau,T").exits(0).tells("repaired tables: fluid");
    assert!((number(&run.rows()[0], "P") - 0.647).abs() < 1e-3);
    folder.run("explain m.toml c.csv --given tau,T").exits(0).prints("Two phases of it coexist");
}

#[test]
fn a_plot_has_units_a_legend_and_the_saturation_curve() {
    let folder = van_der_waals();
    for (options, curve) in [
        ("", "saturation"),
        ("--tension", "spinodal"),
        ("--temperatures 90,100 --density 0,2.5 --pressure -1,2", "saturation"),
    ] {
        folder.run(&format!("table plot fluid.csv -o p.svg {options}")).exits(0);
        let svg = folder.read("p.svg");
        for label in ["density (g/cm³)", "pressure (GPa)", "100 K", curve] {
            assert!(svg.contains(label), "{label} is missing with `{options}`");
        }
    }
    folder.run("table plot fluid.csv -o p.svg --temperatures 5").exits(2).tells("5 K is outside");
    folder.run("table plot fluid.csv -o p.png").exits(2).tells("the plot is SVG");
}

#[test]
fn a_model_or_a_table_has_a_hugoniot_an_isentrope_and_a_sound_speed() {
    let all = ["Hugoniot", "shock speed (km/s)", "isentrope", "sound speed (km/s)"];
    let folder = van_der_waals();
    for (options, start, labels) in [
        ("m.toml copper --hugoniot --isentrope --sound-speed", "g/cm³, 298.15 K", &all[..]),
        // P = ρRT, with R = 0.0004.
        ("m.toml air --hugoniot", "air from 8.385e-4 g/cm³", &all[..2]),
        (
            "m.toml air --isentrope --initial-pressure 0.4 --initial-temperature 500",
            "from 2 g",
            &all[2..3],
        ),
        (
            "fluid.csv --sound-speed --initial-density 0.1 --initial-temperature 95",
            "from 0.1 g",
            &all[3..],
        ),
    ] {
        folder.run(&format!("table plot -o p.svg {options}")).exits(0);
        let svg = folder.read("p.svg");
        assert!(svg.contains(start), "{options}");
        for label in all {
            assert_eq!(svg.contains(label), labels.contains(&label), "{label} with `{options}`");
        }
    }
}

#[test]
fn a_curve_that_cannot_be_drawn_is_explained() {
    let folder = van_der_waals();
    for (options, cause) in [
        ("m.toml air", "ask for --hugoniot"),
        ("fluid.csv --hugoniot", "no state at 1e-4 GPa and 298.15 K"),
        ("fluid.csv --initial-temperature 90", "--hugoniot"),
        ("m.toml air --hugoniot --initial-density 1 --initial-pressure 1", "cannot be used with"),
        ("m.toml air --hugoniot --pressure 1e-6,1e-5", "above the initial one"),
        (
            "fluid.csv --hugoniot --initial-density 2.79 --initial-temperature 90",
            "leaves the material's range",
        ),
    ] {
        folder.run(&format!("table plot -o p.svg {options}")).exits(2).tells(cause);
    }
}

#[test]
fn info_measures_the_interpolation_that_is_chosen() {
    let folder = van_der_waals();
    let median_error = |options: &str, interpolation: &str| -> f64 {
        let run = folder.run(&format!("table info {options}")).exits(0);
        let run = run.prints(interpolation).prints("Maxwell relation: ").prints("twice as coarse");
        let (_, figures) = run.stdout.split_once("every other density: P ").unwrap();
        figures.split_once(',').unwrap().0.parse().unwrap()
    };
    let smooth = median_error("fluid.csv --interpolation smooth", "smooth interpolation");
    assert!(smooth < 0.1 * median_error("fluid.csv", "bilinear interpolation"));
    folder.write("m.toml", "interpolation = 'smooth'\nmaterials.fluid.file = 'fluid.csv'");
    assert_eq!(median_error("m.toml", "smooth interpolation"), smooth);

    folder.run("table plot fluid.csv --interpolation smooth -o p.svg").exits(0);
    folder.run("table info m.toml --interpolation smooth").exits(2).tells("set them there");
    folder.write("p.csv", "P,T,rho,e\n1,1,2,1\n2,1,4,1\n1,2,1,2\n2,2,2,2\n");
    folder
        .run("table info p.csv --interpolation smooth")
        .exits(2)
        .tells("leave out --interpolation");
}
