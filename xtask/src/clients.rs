//! `cargo xtask clients`: programs in every language, built against an installation and held to Rust's
//! answers.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::process::{self, Result};
use crate::{header, install};

#[derive(clap::Args)]
pub struct Options {
    /// Also install the Python package in target/venv, and run its clients
    #[arg(long)]
    python: bool,
    /// Everything: Python with its tests and linters, valgrind, the MPI broadcast and the header's check
    #[arg(long)]
    all: bool,
    /// Time Rust, C, Fortran and Python on the same million cells
    #[arg(long)]
    time: bool,
}

pub fn run(options: Options) -> Result {
    let workshop = Workshop::new()?;
    workshop.install()?;
    workshop.compile()?;

    let mut clients = vec![
        ("C, shared", "./client_c"),
        ("C, static", "./client_c_static"),
        ("C++ by CMake, shared", "cmake/client_cpp"),
        ("C++ by CMake, static", "cmake/client_cpp_static"),
        ("Fortran by CMake", "cmake/client_fortran"),
        ("Fortran by pkg-config", "./client_fortran"),
    ];
    let mut racers = vec![
        ("Rust", r#""$RUST/compare""#),
        ("C", "./compare_c"),
        ("Fortran", "./compare_fortran"),
    ];
    if options.python || options.all || options.time {
        workshop.shell(
            r#"python3 -m venv "$VENV" && "$VENV/bin/pip" install --quiet "$PYTHON_CRATE""#,
        )?;
        clients.push(("Python", r#""$VENV/bin/python" "$PYTHON_CRATE/examples/client.py""#));
        racers.push(("Python", r#""$VENV/bin/python" "$PYTHON_CRATE/examples/compare.py""#));
    }

    let expected = workshop.numbers(r#""$RUST/client""#)?;
    for (name, client) in clients {
        let found = workshop.numbers(client)?;
        if found != expected {
            return Err(format!("{name} found {found:?}, but Rust {expected:?}").into());
        }
        println!("{name}: Rust's answers");
    }
    workshop.shell("./test_fortran")?;
    println!("the Fortran module passes its tests");
    if options.all {
        workshop.check_the_rest()?;
    }
    workshop.compare(&racers, options.time)?;
    Ok(fs::remove_dir_all(&workshop.directory)?)
}

/// A temporary directory in which shell commands, the ones that a user would type, see an installation.
struct Workshop {
    directory: PathBuf,
    /// Where the Rust examples are built.
    rust: PathBuf,
}

impl Workshop {
    fn new() -> Result<Self> {
        let directory = process::target().join("clients");
        if directory.exists() {
            fs::remove_dir_all(&directory)?;
        }
        fs::create_dir_all(&directory)?;
        let rust = install::build(&["--lib", "--examples"])?.join("examples");
        Ok(Self { directory, rust })
    }

    /// Installs in one place and moves the tree to another, which shows that it is relocatable.
    fn install(&self) -> Result {
        let prefix = self.directory.join("staged");
        install::run(install::Options { prefix })?;
        self.shell(r#"mv staged prefix && cp -R "$CAPI"/examples/* "$CAPI/fortran/test.f90" ."#)?;
        Ok(())
    }

    fn compile(&self) -> Result {
        self.shell(
            r#"
            export CFLAGS="-std=c99 -O2 -g -Wall -Wextra -Wpedantic -Werror"
            export CXXFLAGS="-std=c++11 -O2 -Wall -Wextra -Wpedantic -Werror"
            export FFLAGS="-std=f2018 -O2 -Wall -Werror"
            cc $CFLAGS client.c $(pkg-config --cflags --libs pte) -o client_c
            cc $CFLAGS client.c $(pkg-config --cflags --libs pte-static) -o client_c_static
            cc $CFLAGS compare/compare.c $(pkg-config --cflags --libs pte) -lm -o compare_c

            gfortran $FFLAGS -c $(pkg-config --variable=fortran_module pte)
            gfortran $FFLAGS client.f90 pte.o $(pkg-config --libs pte) -o client_fortran
            gfortran $FFLAGS compare/compare.f90 pte.o $(pkg-config --libs pte) -o compare_fortran
            gfortran $FFLAGS -fcheck=all test.f90 pte.o $(pkg-config --libs pte) -o test_fortran
            rm pte.mod

            cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$PWD/prefix"
            cmake --build cmake
            "#,
        )?;
        Ok(())
    }

    fn check_the_rest(&self) -> Result {
        header::run(header::Options { check: true })?;
        println!("the header is up to date");
        self.shell("valgrind --quiet --leak-check=full --error-exitcode=1 ./client_c")?;
        println!("the C client is clean under valgrind");
        self.shell(
            r#"
            mpicc broadcast.c $(pkg-config --cflags --libs pte) -o broadcast
            export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
            mpirun --oversubscribe -n 3 ./broadcast
            "#,
        )?;
        println!("three ranks agree after the broadcast");
        let report = self.shell(
            r#"
            cd "$PYTHON_CRATE"
            PATH="$VENV/bin:$PATH"
            pip install --quiet mypy pytest ruff
            ruff check . && ruff format --check . && mypy && pytest --quiet
            "#,
        )?;
        print!("{report}");
        Ok(())
    }

    /// Has each program solve the same cells, and demands the first one's bits of the others.
    fn compare(&self, programs: &[(&str, &str)], is_timed: bool) -> Result {
        let (cells, rounds, repeats) = if is_timed { (1_000_000, 7, 10) } else { (100_000, 1, 1) };
        self.shell(&format!("{} {cells}", programs[0].1))?;
        let answers = self.directory.join("answers.bin");
        let mut expected = None;
        let mut least = vec![f64::INFINITY; programs.len()];
        // Taking turns spreads any disturbance over all the languages.
        for _ in 0..rounds {
            for ((name, program), least) in programs.iter().zip(&mut least) {
                *least = least.min(self.numbers(&format!("{program} {cells} {repeats}"))?[0]);
                let found = fs::read(&answers)?;
                fs::remove_file(&answers)?;
                if *expected.get_or_insert_with(|| found.clone()) != found {
                    return Err(
                        format!("{name} does not give Rust's answers on {cells} cells").into()
                    );
                }
            }
        }
        let names: Vec<_> = programs.iter().map(|program| program.0).collect();
        println!("{}: the same bits on {cells} cells", names.join(", "));
        if is_timed {
            println!("Processor time on one thread, the least of {} solves:", rounds * repeats);
            for (name, seconds) in names.iter().zip(&least) {
                let (each, ratio) = (1e9 * seconds / f64::from(cells), seconds / least[0]);
                println!("{name:8}{each:7.1} ns a cell, {ratio:.2} times Rust's");
            }
        }
        Ok(())
    }

    /// The numbers that `script` prints, of which there is at least one.
    fn numbers(&self, script: &str) -> Result<Vec<f64>> {
        let printed = self.shell(script)?;
        let numbers: std::result::Result<Vec<_>, _> =
            printed.split_whitespace().map(str::parse).collect();
        let numbers = numbers.ok().filter(|numbers| !numbers.is_empty());
        Ok(numbers.ok_or_else(|| format!("`{script}` printed `{printed}`, not numbers"))?)
    }

    /// Runs `script` up to its first failure, and returns what it printed.
    fn shell(&self, script: &str) -> Result<String> {
        let crates = process::root().join("crates");
        let output = Command::new("sh")
            .args(["-ec", script])
            .current_dir(&self.directory)
            .env("CAPI", crates.join("pte-capi"))
            .env("PYTHON_CRATE", crates.join("pte-python"))
            .env("VENV", process::target().join("venv"))
            .env("RUST", &self.rust)
            // Relative, so that a space in the checkout's path does not split pkg-config's flags.
            .env("PKG_CONFIG_PATH", "prefix/lib/pkgconfig")
            .env("LD_LIBRARY_PATH", self.library_path()?)
            .env("PIP_DISABLE_PIP_VERSION_CHECK", "1")
            .stderr(Stdio::inherit())
            .output()?;
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        if output.status.success() {
            Ok(printed)
        } else {
            let place = self.directory.display();
            Err(format!("this failed in {place} ({}):\n{script}\n{printed}", output.status).into())
        }
    }

    fn library_path(&self) -> Result<std::ffi::OsString> {
        let inherited = std::env::var_os("LD_LIBRARY_PATH");
        let inherited = inherited.iter().flat_map(std::env::split_paths);
        let installed = self.directory.join("prefix/lib");
        Ok(std::env::join_paths(std::iter::once(installed).chain(inherited))?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unindented(text: &str) -> String {
        text.lines().map(|line| format!("{}\n", line.trim())).collect()
    }

    #[test]
    fn the_manual_takes_its_code_from_the_examples() {
        let read =
            |path: &str| unindented(&fs::read_to_string(process::root().join(path)).unwrap());
        let page = read("docs/embedding.md");
        let pieces: Vec<_> = page.split("```").collect();
        assert!(pieces.len() > 12);
        for [before, block] in pieces.as_chunks().0 {
            let (language, code) = block.split_once('\n').unwrap();
            if language != "sh" {
                let mark = before.trim_end().strip_suffix(" -->").expect(code);
                let (_, path) = mark.rsplit_once("<!-- ").expect(code);
                assert!(read(path).contains(code), "{path} does not have:\n{code}");
            }
        }
    }
}
