//! `pte explain` gives the numbers behind each status.

use crate::*;

#[test]
fn each_status_has_its_numbers() {
    let folder = Folder::new("");
    let explain = |cell: &str| folder.run(&format!("explain m.toml {cell}"));
    explain("--tau 2 -e 1 -Y air=0.5,helium=0.5")
        .exits(0)
        .prints("P = 0.3 GPa and T = 500 K")
        .prints("helium fills 83.33%");
    explain("-P 0.2 -T 1000 -Y air=1").exits(0).prints("tau = 2 cm³/g, e = 1 kJ/g");
    explain("--tau 2 -e -2.5e-1 -Y air=1")
        .exits(3)
        .prints("e_zero = 0 kJ/g")
        .prints("0.25 kJ/g less");
    // Simple MACAW's cold curve: a τ₀ (x^−b + b x − b − 1), at x = 1/2.
    explain("--rho 17.904 -e 1 -Y copper=1").exits(3).prints("e_zero = 9.76801 kJ/g");
    explain("--tau 2 -e 1 -Y air=0.5,helium=0.4").exits(3).prints("They sum to 0.9.");
    explain("--tau 2 -e 1 -Y air=2,helium=-1").exits(3).prints("Y_helium is -1.");
    explain("--tau 2 -Y air=1").exits(2).tells("one of these pairs");
    explain("--tau 2 -e 1 -Y aire=1").exits(2).tells("did you mean `air`?");
}

#[test]
fn the_material_that_limits_is_named() {
    let folder = Folder::tabulated("");
    folder.run("table build m.toml air -o air.eos --temperature 100,900").exits(0);
    folder.write("m.toml", format!("{MATERIALS}cool = {{ file = 'air.eos' }}"));
    let run = folder.run("explain m.toml --tau 2 -e 1 -Y air=0.5,cool=0.5").exits(3);
    run.prints("Status: out_of_range")
        .prints("The limit is 900 K, set by cool.")
        .prints("\"extend\" in the materials file, cool would go on")
        .prints("changes e by -0.1 kJ/g");

    folder.write("m.toml", format!("beyond_range = 'extend'\n{}", folder.read("m.toml")));
    let explain =
        |e| folder.run(&format!("explain m.toml --tau 2 -e {e} -Y air=0.5,cool=0.5")).exits(0);
    assert_eq!(
        [0.5, 1.0].map(|e| explain(e).stdout.matches("on the continuation").count()),
        [0, 1]
    );
}

#[test]
fn a_cell_is_found_by_row_or_line() {
    let folder = Folder::new(
        "alpha_rho_air,momentum_x,E\n# at rest\n0.5,0,0.5\n0.5,2,0.5\n0.5,x,1\n0,0,1\n",
    );
    let explain = |place: &str| folder.run(&format!("explain m.toml c.csv {place}"));
    explain("--row 1").exits(0).prints("Row 1, on line 3").prints("T = 1000 K");
    explain("--line 4").exits(3).prints("Row 2, on line 4").prints("7 kJ/g less");
    explain("--row 3").exits(3).prints("`x` in column `momentum_x`");
    explain("--row 4").exits(3).prints("density is not positive");
    explain("--row 5").exits(2).tells("the file has 4 cells");
    explain("--line 2").exits(2).tells("line 2 holds no cell");
    explain("").exits(2).tells("pick one with --row or --line");
    explain("--row 1 --tau 2").exits(2);
}
