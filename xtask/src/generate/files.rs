//! Which files are generated, in whole or between marks, and whether they are stale.

use std::fs;

use super::outputs::{self, Entry};
use crate::process::{self, Result};

/// A region's lines lie between one that has this and its name, and one that has `END`.
const BEGIN: &str = "begin generated ";
const END: &str = "end generated";

/// Gives the lines of a region by its name, if it knows that name.
type Writer = fn(&str, &[Entry]) -> Option<Vec<String>>;

const FORTRAN_SOLVE: &str = "crates/pte-capi/fortran/pte_solve.inc";

const FILES: [(&str, Writer); 5] = [
    ("crates/pte-capi/src/outputs.rs", outputs::c),
    ("crates/pte-capi/fortran/pte.f90", outputs::fortran),
    (FORTRAN_SOLVE, outputs::fortran),
    ("crates/pte-python/python/pte/_solution.py", outputs::python),
    ("docs/outputs.md", outputs::manual),
];

pub fn generate(only_check: bool) -> Result {
    let read = |path| fs::read_to_string(process::root().join(path));
    let entries = outputs::entries(&read(FORTRAN_SOLVE)?)?;
    for (path, writer) in FILES {
        let text = with_regions(&read(path)?, |name| writer(name, &entries));
        update(path, text.map_err(|fault| format!("{path}: {fault}"))?.as_bytes(), only_check)?;
    }
    // Last, since cbindgen reads the constants that have just been written.
    update("crates/pte-capi/include/pte.h", &header()?, only_check)
}

fn header() -> Result<Vec<u8>> {
    let capi = process::root().join("crates/pte-capi");
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(capi.join("cbindgen.toml"))?)
        .with_src(capi.join("src/lib.rs"))
        .generate()?
        .write(&mut header);
    Ok(header)
}

fn with_regions(text: &str, region: impl Fn(&str) -> Option<Vec<String>>) -> Result<String> {
    let (mut lines, mut result) = (text.lines(), Vec::new());
    while let Some(line) = lines.next() {
        result.push(line.to_owned());
        if let Some((_, name)) = line.split_once(BEGIN) {
            let name = name.trim_end_matches(" -->");
            result.extend(region(name).ok_or_else(|| format!("no region is called `{name}`"))?);
            let end = lines.find(|line| line.contains(END));
            result.push(end.ok_or_else(|| format!("the region `{name}` has no end"))?.to_owned());
        }
    }
    Ok(result.join("\n") + "\n")
}

fn update(path: &str, content: &[u8], only_check: bool) -> Result {
    let place = process::root().join(path);
    if fs::read(&place).is_ok_and(|old| old == content) {
        Ok(())
    } else if only_check {
        Err(format!("{path} is stale: run `cargo xtask generate`").into())
    } else {
        println!("wrote {path}");
        Ok(fs::write(place, content)?)
    }
}
