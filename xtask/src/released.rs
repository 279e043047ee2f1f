//! Release 0.1's own programs, taken from git and run against today's library.

use std::process::{Command, Stdio};

use crate::process::{self, Result};
use crate::workshop::Workshop;

/// The commit of release 0.1.
pub const COMMIT: &str = "2fbe48b";

/// A copy of the sources without their history does not have it.
pub fn is_in_history() -> bool {
    let mut git = Command::new("git");
    git.current_dir(process::root()).args(["cat-file", "-e", COMMIT]).stderr(Stdio::null());
    git.status().is_ok_and(|status| status.success())
}

/// Builds them with that release's header and Fortran module, as a user's old binary was, and again with
/// today's. The workshop must have the library and the Python package installed.
pub fn check_clients(workshop: &Workshop) -> Result {
    workshop.shell(&format!(
        r#"
        mkdir released
        git -C "$ROOT" archive {COMMIT}:crates pte-capi pte-python/examples pte-python/tests | tar -x -C released
        old="$PWD/released/pte-capi" new="$PWD/prefix/include" libraries="-L$PWD/prefix/lib"
        build() {{
            mkdir "released/$1" && cd "released/$1"
            cc -I"$2" "$old/examples/client.c" "$libraries" -lpte -o client_c
            c++ -I"$2" "$old/examples/client.cpp" "$libraries" -lpte -o client_cpp
            gfortran -c "$3/pte.f90"
            gfortran "$old/examples/client.f90" pte.o "$libraries" -lpte -o client_fortran
            gfortran "$old/fortran/test.f90" pte.o "$libraries" -lpte -o test_fortran
            cd ../.. && "released/$1/test_fortran"
        }}
        build old "$old/include" "$old/fortran"
        build new "$new" "$new"
        "$VENV/bin/pip" install --quiet pytest
        cd released/pte-python && "$VENV/bin/pytest" --quiet -c /dev/null -p no:cacheprovider -W error tests
        "#
    ))?;
    println!("release 0.1's Fortran and Python tests pass");
    workshop.hold_to_rust(
        "client",
        &[
            ("Release 0.1's C, with its header", "released/old/client_c"),
            ("Release 0.1's C++, with its header", "released/old/client_cpp"),
            ("Release 0.1's Fortran, with its module", "released/old/client_fortran"),
            ("Release 0.1's C, with today's header", "released/new/client_c"),
            ("Release 0.1's C++, with today's header", "released/new/client_cpp"),
            ("Release 0.1's Fortran, with today's module", "released/new/client_fortran"),
            (
                "Release 0.1's Python",
                r#""$VENV/bin/python" released/pte-python/examples/client.py"#,
            ),
        ],
    )
}
