//! A run that goes wrong loses nothing.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::*;

fn many_cells() -> String {
    CELL.to_owned() + &"2,1,0.5,0.5\n".repeat(50_000)
}

fn with_old_output(cells: &str) -> Folder {
    let folder = Folder::new(cells);
    folder.write("out.csv", "old");
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.read("out.csv"), "old");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3, "a file was left behind");
}

fn in_shell(folder: &Folder, script: &str) -> Run {
    let mut shell = Command::new("sh");
    Run::of(shell.current_dir(&folder.0).args(["-c", script, env!("CARGO_BIN_EXE_pte")]))
}

#[test]
fn no_input_is_overwritten() {
    let folder = Folder::tabulated(CELL);
    folder.run("table build m.toml air -o air.eos").exits(0);
    folder.write("m.toml", "materials.air.file = 'air.eos'");
    std::os::unix::fs::symlink("c.csv", folder.path("link")).unwrap();
    let contents =
        || ["c.csv", "m.toml", "air.eos"].map(|name| fs::read(folder.path(name)).unwrap());
    let before = contents();
    for options in ["-o c.csv", "-o ./m.toml", "-o air.eos", "-o link", "--report c.csv"] {
        folder.solve(options).exits(2).tells("refusing to write");
    }
    folder.solve("-o a --report ./a").exits(2).tells("would both go to");
    folder.run("table import air.eos -o air.eos").exits(2).tells("refusing to write");
    if cfg!(target_os = "linux") {
        for script in
            ["\"$0\" solve m.toml - -o c.csv < c.csv", "\"$0\" solve m.toml c.csv >> c.csv"]
        {
            in_shell(&folder, script).exits(2).tells("refusing to write");
        }
    }
    assert!(contents() == before);
}

#[test]
fn a_late_error_leaves_the_old_output() {
    let folder = with_old_output(&(many_cells() + "e,tau,Y_air,Y_helium\n"));
    folder.solve("-o out.csv --threads 1").exits(2).tells("line 50003: a second header");
    assert_untouched(&folder);
}

#[test]
fn a_failed_write_leaves_the_old_output() {
    let folder = with_old_output(&many_cells());
    in_shell(&folder, "ulimit -f 64; exec \"$0\" solve m.toml c.csv -o out.csv")
        .exits(2)
        .tells("cannot write out.csv");
    assert_untouched(&folder);
    folder.solve("-o out.csv --report absent/r.json").exits(2).tells("cannot write absent/r.json");
    assert_untouched(&folder);
}

#[test]
fn a_signal_leaves_the_old_output_and_no_litter() {
    let folder = with_old_output("");
    let mut command = folder.command("solve m.toml - -o out.csv --report r.json");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the run is under way once this returns.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(many_cells().as_bytes()).unwrap();
    in_shell(&folder, &format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_untouched(&folder);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new(many_cells());
    let mut command = folder.command("solve m.toml c.csv");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
