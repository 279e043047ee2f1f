//! Everything else that a host calls, against a warm solve of the same cells.

use pte_bench::workloads::Workload;
use pte_solvers::{
    Answers, Cells, ConservedCells, Field, Given, Layout, Matrix, Solver, Status, Verdicts,
};
use pte_speed::{Job, Result, Scenario, files, race_jobs};

const CELLS: usize = 20_000;

/// The peer's default tolerance.
const LOOSE: f64 = 1e-6;

/// A floor's temperature, in kelvin.
const FLOOR: f64 = 1.0;

pub fn print(filter: &str) -> Result {
    let names = ["models/warm2", "models/warm5", "bilinear/gas", "smooth/gas"];
    let is_wanted = |name: &&str| {
        format!("host/{name}").contains(filter)
            && (name.starts_with("models") || files("gas").is_ok())
    };
    for (row, name) in names.into_iter().filter(is_wanted).enumerate() {
        if row == 0 {
            println!(
                "\n| Workload | τ,e in ns | To 1e-6 | P,T | τ,T | τ,P | P,e | `admits` | `limit`, whole | `limit`, cut | Refused | Floored |"
            );
            println!("|---|{}", "--:|".repeat(11));
        }
        let Scenario { mixture, cells, .. } = &Scenario::new(name, CELLS)?;
        let Workload { tau, e, p_true: p, t_true: t, fractions, materials, .. } = cells;
        let solver = Solver::new(mixture.clone());
        let (loose, floored) =
            (solver.clone().with_tolerance(LOOSE), solver.clone().with_floor(FLOOR));

        // As far below the zero-temperature curve as a tenth of the cell's thermal energy.
        let mut too_cold = e.clone();
        for ((e, &tau), fractions) in too_cold.iter_mut().zip(tau).zip(fractions.chunks(*materials))
        {
            *e -= 1.1 * (*e - mixture.zero_energy(tau, fractions)?);
        }
        let state = Conserved::of(cells, 1.0, |i| e[i]);
        let (small, large) = (
            Conserved::of(cells, 1e-3, |i| e[i]),
            Conserved::of(cells, 0.0, |i| too_cold[i] - e[i]),
        );

        let jobs = vec![
            solve(&solver, cells, Given::VolumeEnergy, [tau, e], true),
            solve(&loose, cells, Given::VolumeEnergy, [tau, e], true),
            solve(&solver, cells, Given::PressureTemperature, [p, t], true),
            solve(&solver, cells, Given::VolumeTemperature, [tau, t], true),
            solve(&solver, cells, Given::VolumePressure, [tau, p], true),
            solve(&solver, cells, Given::PressureEnergy, [p, e], true),
            admits(&solver, &state),
            limit(&solver, [&state, &small], false),
            limit(&solver, [&state, &large], true),
            solve(&solver, cells, Given::VolumeEnergy, [tau, &too_cold], false),
            solve(&floored, cells, Given::VolumeEnergy, [tau, &too_cold], false),
        ];
        let timings = race_jobs(jobs.into_iter().map(|job| (job, CELLS)).collect());
        print!("| {name} | {:.0} |", timings[0].nanoseconds);
        for timing in &timings[1..] {
            let note = if timing.failures > 0 {
                format!(" ({} otherwise)", timing.failures)
            } else {
                String::new()
            };
            print!(" {:.2}{note} |", timing.nanoseconds / timings[0].nanoseconds);
        }
        println!();
    }
    Ok(())
}

/// Cells at rest in conserved variables, or changes of them.
struct Conserved {
    materials: usize,
    partial_densities: Vec<f64>,
    momentum: Vec<f64>,
    total_energy: Vec<f64>,
}

impl Conserved {
    /// With this `share` of each cell's mass, and that share of its density times `energy`; or all of it if
    /// there is no mass.
    fn of(cells: &Workload, share: f64, energy: impl Fn(usize) -> f64) -> Self {
        let rows = cells.fractions.chunks(cells.materials).zip(&cells.tau);
        let heated = if share > 0.0 { share } else { 1.0 };
        Self {
            materials: cells.materials,
            partial_densities: rows
                .flat_map(|(row, tau)| row.iter().map(move |y| share * y / tau))
                .collect(),
            momentum: vec![0.0; cells.len()],
            total_energy: (0..cells.len()).map(|i| heated * energy(i) / cells.tau[i]).collect(),
        }
    }

    fn view(&self) -> Result<ConservedCells<'_>> {
        let partial_densities =
            Matrix::new(&self.partial_densities, self.materials, Layout::CellMajor)?;
        Ok(ConservedCells::new(partial_densities, &[(&self.momentum).into()], &self.total_energy))
    }
}

/// Each job counts the cells whose outcome is not the one expected.
fn job<'a>(mut work: impl FnMut() -> Result<usize> + 'a) -> Job<'a> {
    Box::new(move || work().unwrap_or(CELLS))
}

fn solve<'a>(
    solver: &'a Solver,
    cells: &'a Workload,
    given: Given,
    [first, second]: [&'a Vec<f64>; 2],
    is_solvable: bool,
) -> Job<'a> {
    let fields = [
        Field::Pressure,
        Field::Temperature,
        Field::SoundSpeed,
        Field::Cv,
        Field::Cp,
        Field::Gruneisen,
    ];
    let (mut columns, mut statuses) =
        (fields.map(|_| vec![0.0; CELLS]), vec![Status::default(); CELLS]);
    job(move || {
        let fractions = Matrix::new(&cells.fractions, cells.materials, Layout::CellMajor)?;
        let input = Cells::given(given, first, second, fractions)
            .with_guess(&cells.p_guess, &cells.t_guess);
        let answers = Answers::new().with_statuses(&mut statuses);
        let answers = fields
            .into_iter()
            .zip(&mut columns)
            .fold(answers, |answers, (field, column)| answers.with(field, column));
        let summary = solver.solve_batch(input, answers)?;
        Ok(if is_solvable { summary.failed() } else { summary.ok })
    })
}

fn admits<'a>(solver: &'a Solver, state: &'a Conserved) -> Job<'a> {
    let mut statuses = vec![Status::default(); CELLS];
    job(move || {
        Ok(solver
            .admits_batch(&state.view()?, Verdicts::new().with_statuses(&mut statuses))?
            .failed())
    })
}

fn limit<'a>(solver: &'a Solver, [state, update]: [&'a Conserved; 2], cuts: bool) -> Job<'a> {
    let mut shares = vec![0.0; CELLS];
    job(move || {
        solver.limit_batch(&state.view()?, &update.view()?, &mut shares, Verdicts::new())?;
        Ok(shares.iter().filter(|&&share| (share < 1.0) != cuts).count())
    })
}
