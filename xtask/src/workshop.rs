//! A scratch installation, and a shell in which to use it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::install;
use crate::process::{self, Result};

/// A temporary directory in which shell commands, the ones that a user would type, see an installation.
pub struct Workshop {
    pub directory: PathBuf,
    /// Where the Rust examples are built.
    rust: PathBuf,
}

impl Workshop {
    pub fn new() -> Result<Self> {
        let directory = process::target().join("clients");
        if directory.exists() {
            fs::remove_dir_all(&directory)?;
        }
        fs::create_dir_all(&directory)?;
        let rust = install::build(&["--lib", "--examples"])?.join("examples");
        Ok(Self { directory, rust })
    }

    /// Installs in one place and moves the tree to another, which shows that it is relocatable.
    pub fn install(&self) -> Result {
        let prefix = self.directory.join("staged");
        install::run(install::Options { prefix })?;
        self.shell(r#"mv staged prefix && cp -R "$CAPI"/examples/* "$CAPI"/hosts/* "$CAPI/fortran/test.f90" ."#)?;
        Ok(())
    }

    pub fn install_python(&self) -> Result {
        self.shell(
            r#"python3 -m venv "$VENV" && "$VENV/bin/pip" install --quiet "$PYTHON_CRATE""#,
        )?;
        Ok(())
    }

    /// Fails unless each of the named `programs` prints the numbers that the Rust `example` does.
    pub fn hold_to_rust(&self, example: &str, programs: &[(&str, &str)]) -> Result {
        let expected = self.numbers(&format!(r#""$RUST/{example}""#))?;
        for (name, program) in programs {
            let found = self.numbers(program)?;
            if found != expected {
                return Err(format!("{name} found {found:?}, but Rust {expected:?}").into());
            }
            println!("{name}: Rust's answers");
        }
        Ok(())
    }

    /// The numbers that `script` prints, of which there is at least one.
    pub fn numbers(&self, script: &str) -> Result<Vec<f64>> {
        let printed = self.shell(script)?;
        let numbers: std::result::Result<Vec<_>, _> =
            printed.split_whitespace().map(str::parse).collect();
        let numbers = numbers.ok().filter(|numbers| !numbers.is_empty());
        Ok(numbers.ok_or_else(|| format!("`{script}` printed `{printed}`, not numbers"))?)
    }

    /// Runs `script` up to its first failure, and returns what it printed.
    pub fn shell(&self, script: &str) -> Result<String> {
        let crates = process::root().join("crates");
        let output = Command::new("sh")
            .args(["-ec", script])
            .current_dir(&self.directory)
            .env("CAPI", crates.join("pte-capi"))
            .env("PYTHON_CRATE", crates.join("pte-python"))
            .env("VENV", process::target().join("venv"))
            .env("ROOT", process::root())
            .env("CFLAGS", "-std=c99 -O2 -g -Wall -Wextra -Wpedantic -Werror")
            .env("CXXFLAGS", "-std=c++11 -O2 -Wall -Wextra -Wpedantic -Werror")
            .env(
                "FFLAGS",
                "-std=f2018 -O2 -Wall -Werror -ffp-contract=off -ffpe-trap=invalid,zero,overflow",
            )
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
