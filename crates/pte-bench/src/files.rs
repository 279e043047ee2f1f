//! The folders of tables and of results.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use eos_table::Table;
use pte_text::OutputFile;
use thermo_core::Units;

use crate::{BenchError, Experiment, Outcome, data, figures, report};

/// Writes each table of an experiment to `NAME-MATERIAL.eos` in `folder`, and a materials file that
/// names them to `NAME.toml`. Every run writes the same bytes.
pub fn write_tables(folder: &Path, experiment: Experiment) -> Result<(), BenchError> {
    let (name, setup) = (experiment.name(), experiment.setup());
    let mut materials_file = "units = \"gpa\"\n".to_owned();
    for preset in setup.materials {
        let [pressures, temperatures] = setup.domain.axes()?;
        let material = preset.name();
        let origin = format!("the preset `{material}` of eos-models, on the box of {name}");
        let table =
            Table::from_material(&preset.material(), pressures, temperatures, Units::Gpa, &origin)?;
        let file = format!("{name}-{material}.eos");
        write_bytes(folder, &file, table.to_bytes())?;
        materials_file += &format!("\n[materials.{material}]\nfile = \"{file}\"\n");
    }
    write_bytes(folder, &format!("{name}.toml"), materials_file)
}

/// Writes `report.md` in `folder`, with our figures beside the paper's, and the CSV files and SVG
/// figures that it links to.
pub fn write_report(folder: &Path, outcomes: &[Outcome]) -> Result<(), BenchError> {
    for outcome in outcomes {
        let name = outcome.experiment.name();
        write(folder, &format!("{name}.csv"), |out| data::write_cells(out, outcome))?;
        if let Some(svg) = figures::of_outcome(outcome)? {
            write_bytes(folder, &format!("{name}.svg"), svg)?;
        }
    }
    write_bytes(folder, "cyclic-steps.svg", figures::cyclic_steps()?)?;
    write(folder, "summary.csv", |out| data::write_summary(out, outcomes))?;
    write(folder, "report.md", |out| report::write(out, outcomes))
}

fn write_bytes(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> Result<(), BenchError> {
    write(folder, name, |out| out.write_all(content.as_ref()))
}

/// Replaces an existing file only by a complete one.
fn write(
    folder: &Path,
    name: &str,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), BenchError> {
    let path = folder.join(name);
    let written = fs::create_dir_all(folder).and_then(|()| {
        let mut file = OutputFile::create(&path)?;
        fill(&mut file)?;
        file.commit()
    });
    written.map_err(|source| BenchError::Write { path, source })
}
