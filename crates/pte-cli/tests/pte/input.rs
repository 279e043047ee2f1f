//! Cells files as people save them, and as they get them wrong.

use crate::*;

#[test]
fn saved_variants_give_the_clean_answer() {
    let clean = Folder::new(CELL).solve("").exits(0).stdout;
    let utf16 = format!("\u{feff}{CELL}");
    let utf16: Vec<_> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for variant in [
        &utf16[..],
        b"\xef\xbb\xbftau,e,Y_air,Y_helium\r\n2,1,0.5,0.5\r\n",
        b"Luft bei 20 \xb0C\n\nTAU;E;y_AIR;Y_Helium\n2;1,0;0,5;0,5\n;;;\n",
        b"# tau e Y_air Y_helium\n  2.0D+00   1.0d0  .5 5E-1\n# the end\n",
        b"\"tau\"\t\"e\"\t Y_air \tY_helium\n\"2\"\t1\t0.5\t0.5",
        b"Tau,E,Y Air,Y Helium,P Guess\n2,1,0.5,0.5,\n",
        b"rho,e,Y_helium,Y_air,Y_copper,P_guess,T_guess\n0.5,1,0.5,0.5,0,,\n",
    ] {
        assert_eq!(Folder::new(variant).solve("").exits(0).stdout, clean);
    }
}

#[test]
fn other_columns_get_one_note() {
    let folder = Folder::new("label,tau,e,Y_air,P_true,T,t\nfirst,2,1,1,?,,\nsecond,2,1,1,?,,\n");
    let run = folder.solve("").exits(0).tells("ignored columns: `label`, `P_true`, `T`, `t`\n");
    assert_eq!(run.stderr.lines().count(), 2);
}

#[test]
fn unreadable_rows_are_reported_up_to_a_cap() {
    let cells =
        "tau,e,Y_air\n2,1,1\n\n2,x,1\n2,1\n2,1,\n".to_owned() + &"2,?,1\n".repeat(50) + "2,1,1\n";
    let run = Folder::new(cells).solve("").exits(3);
    assert_eq!(run.statuses(), [&["ok"], &["invalid"; 53][..], &["ok"]].concat());
    assert_eq!(run.stderr.lines().count(), 12);
    run.tells("c.csv: line 4: `x` in column `e` is not a number")
        .tells("c.csv: line 5: only 2 of the header's 3 fields")
        .tells("c.csv: line 6: column `Y_air` is empty")
        .tells("53 cells invalid, first on line 4: the row cannot be read");
}

#[test]
fn a_bad_header_is_an_error_that_names_its_fault() {
    for (header, fault) in [
        ("tau,e,Y_coper", "column `Y_coper`: there is no material `coper`; did you mean `copper`?"),
        ("alpha_rho_tin,momentum_x,E", "there is no material `tin`"),
        ("tau,rho,e,Y_air", "both `tau` and `rho`"),
        ("tau,e,E,Y_air", "`e` and `E` are the same column"),
        ("tau,e,Y_air,Y_air", "two columns named `Y_air`"),
        ("tau,energy,Y_air", "no column `e`"),
        ("v,e,Y_air", "no column `tau` or `rho`"),
        ("tau,e,air", "such as `Y_air`"),
        ("alpha_rho_air,momentum_x", "no column `E`"),
        ("tau,e,Y_air,alpha_rho_air", "both `Y_` and `alpha_rho_`"),
    ] {
        let run = Folder::new(format!("{header}\n")).solve("").exits(2);
        assert_eq!(run.tells("c.csv: line 1: ").tells(fault).stdout, "");
    }
}

#[test]
fn unreadable_files_are_named() {
    let folder = Folder::new("");
    folder.solve("").exits(2).tells("c.csv: the file is empty");
    folder.run("solve m.toml absent.csv").exits(2).tells("absent.csv: ");
    folder.run("solve absent.toml c.csv").exits(2).tells("absent.toml: ");
    folder.run("solve m.toml").exits(2);
    folder.write("m.toml", MATERIALS.replace("cv_inf", "cvinf"));
    folder
        .solve("")
        .exits(2)
        .tells("m.toml: line 5: material `copper`: unknown key `cvinf`; did you mean `cv_inf`?");
}
