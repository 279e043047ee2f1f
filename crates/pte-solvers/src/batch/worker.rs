//! One thread's share of a batch: chunk by chunk, group by group, block by block.

use std::ops::Range;

use ndarray::s;
use smallvec::SmallVec;
use thermo_core::kernel::{LANES, Parts, Row, TOLERANCE, Width, each_lane, normalised, set_bits};
use thermo_core::{Invalid, shielded};

use super::cells::{Cells, Values};
use super::groups::{CHUNK, Groups, LONE, materials_of};
use super::transfer::{Selection, pad};
use super::waiting::Waiting;
use super::{Answers, Summary};
use crate::auto::block::Block;
use crate::auto::boiling::{self, Attempt};
use crate::auto::hopeless::warmed_pressure;
use crate::auto::{Context, Plan};
use crate::outputs::{OwnStates, Solved, own_states};
use crate::{Cell, Field, Given, MaterialField, Method, Solution, Solver, Status, closures};

/// A group smaller than this is quicker one cell at a time.
const FEWEST_FOR_BLOCK: usize = 3;

/// A full block stops when only this many lanes are left running. They go on in a block of their kind.
const STRAGGLERS: u32 = 16;

/// A thread's working space, which it keeps from one piece of a batch to the next.
#[derive(Default)]
pub(super) struct Space {
    block: Box<Block>,
    groups: Groups,
}

pub(super) fn solve(
    solver: &Solver,
    cells: &Cells<'_>,
    answers: Answers<'_>,
    space: &mut Space,
) -> Summary {
    let Space { block, groups } = space;
    let materials = solver.profiles.len();
    let mut worker = Worker {
        solver,
        cells,
        wants_formulas: answers.wants_formulas(),
        own_states: OwnStates::new(),
        answers,
        summary: Summary::default(),
        start: 0,
        fractions: vec![0.0; materials],
        parts: Parts::new(),
        block,
        waiting: Waiting::default(),
        resumed: Waiting::default(),
    };
    shielded(|| {
        for start in (0..cells.len()).step_by(CHUNK) {
            let chunk = start..cells.len().min(start + CHUNK);
            groups.sort(solver.simd, cells, chunk.clone());
            worker.solve_chunk(groups, chunk);
        }
        worker.summary
    })
}

struct Worker<'a, 'b, 'c> {
    solver: &'a Solver,
    cells: &'a Cells<'b>,
    answers: Answers<'c>,
    summary: Summary,
    /// The first cell of the chunk in hand.
    start: usize,
    fractions: Vec<f64>,
    parts: Parts,
    wants_formulas: bool,
    /// The state of each of `parts`, if a formula wants it.
    own_states: OwnStates,
    block: &'a mut Block,
    waiting: Waiting,
    resumed: Waiting,
}

impl Worker<'_, '_, '_> {
    fn solve_chunk(&mut self, groups: &Groups, chunk: Range<usize>) {
        let solver = self.solver;
        let materials = solver.profiles.len();
        self.start = chunk.start;
        self.mark_absent(groups, chunk);
        let is_fast = solver.method == Method::Auto || self.given() != Given::VolumeEnergy;
        for (key, range) in &groups.groups {
            let offsets = &groups.order[range.clone()];
            if is_fast && *key != LONE && offsets.len() >= FEWEST_FOR_BLOCK {
                let present: SmallVec<[usize; 64]> = materials_of(*key, materials).collect();
                let plan = Plan::new(
                    present.iter().map(|&material| &solver.profiles[material]),
                    self.given(),
                    solver.tolerance,
                );
                if plan.is_feasible() {
                    self.block.hold(present.into_iter(), materials);
                    let context = Context {
                        mixture: &solver.fast,
                        profiles: &solver.profiles,
                        plan,
                        simd: solver.simd,
                    };
                    self.solve_group(context, groups, offsets);
                    continue;
                }
            }
            offsets.iter().for_each(|&offset| self.solve_alone(groups, usize::from(offset)));
        }
    }

    fn given(&self) -> Given {
        match self.cells.values {
            Values::Specific(given, _) => given,
            Values::Conserved { .. } => Given::VolumeEnergy,
        }
    }

    /// Writes every material as absent, unless the blocks will write them all.
    fn mark_absent(&mut self, groups: &Groups, chunk: Range<usize>) {
        let materials = self.solver.profiles.len();
        if groups.groups.iter().all(|(key, _)| materials_of(*key, materials).count() == materials) {
            return;
        }
        for (matrix, field) in self.answers.materials.iter_mut().zip(MaterialField::ALL) {
            for column in matrix.iter_mut().flat_map(|matrix| &mut matrix.0) {
                column.0.slice_mut(s![chunk.clone()]).fill(field.of_absent());
            }
        }
    }

    fn solve_alone(&mut self, groups: &Groups, offset: usize) {
        let index = self.start + offset;
        for (fraction, column) in self.fractions.iter_mut().zip(&self.cells.amounts.0) {
            *fraction = column.0[index];
        }
        let guess = guesses(self.cells, &self.answers)
            .map(|guess| guess.map_or(f64::NAN, |guess| guess[index]));
        let values = [groups.values[0][offset], groups.values[1][offset]];
        let cell = Cell { given: self.given(), values, fractions: &self.fractions, guess };
        let total = groups.totals[offset];
        let solution = match self.cells.values {
            Values::Specific(..) => self.solver.solve_into(cell, &mut self.parts),
            _ if self.fractions.iter().any(|&amount| amount < 0.0) => {
                Solution::failed(Status::Invalid(Invalid::NegativeFraction), 0)
            }
            _ if total == 0.0 => Solution::failed(Status::Invalid(Invalid::NonPositiveVolume), 0),
            _ => self.solver.solve_with_total(cell, Ok(total), &mut self.parts),
        };
        self.write(index, solution);
    }

    fn write(&mut self, index: usize, solution: Solution) {
        let mixture = &self.solver.mixture;
        if self.wants_formulas {
            self.own_states = own_states(mixture, &solution, &self.parts);
        }
        let solved =
            Solved { mixture, solution: &solution, parts: &self.parts, states: &self.own_states };
        self.answers.write_outcome(index, &solution);
        self.answers.write_numbers(index, &solved, false);
        self.summary.count(solution.status);
    }

    fn solve_group(&mut self, context: Context<'_>, groups: &Groups, offsets: &[u16]) {
        let stragglers = |cells: usize| if cells > LANES { STRAGGLERS } else { 0 };
        for lanes in offsets.chunks(LANES) {
            let selection = Selection::new(self.start, lanes);
            for (guess, row) in
                guesses(self.cells, &self.answers).into_iter().zip(self.block.guesses.rows_mut())
            {
                match guess {
                    Some(guess) => selection.gather(guess, row),
                    None => row.fill(f64::NAN),
                }
            }
            self.load(context, groups, lanes);
            self.block.start(context, lanes.len());
            self.prefetch(lanes);
            self.finish(context, lanes, stragglers(offsets.len()));
        }
        let record = self.block.progress_rows().count();
        while !self.waiting.offsets.is_empty() {
            let mut resumed =
                std::mem::replace(&mut self.waiting, std::mem::take(&mut self.resumed));
            for (lanes, rows) in resumed.offsets.chunks(LANES).zip(resumed.rows.chunks(record)) {
                self.load(context, groups, lanes);
                for (row, saved) in self.block.progress_rows().zip(rows) {
                    *row = *saved;
                    pad(row, lanes.len());
                }
                self.finish(context, lanes, stragglers(resumed.offsets.len()));
            }
            resumed.offsets.clear();
            self.resumed = resumed;
        }
    }

    /// Starts to fetch where these cells' answers go, and the next block's guesses.
    fn prefetch(&self, lanes: &[u16]) {
        let (present, next) =
            (Selection::new(self.start, lanes), Selection::new(self.start + LANES, lanes));
        self.answers.fields.iter().flatten().for_each(|column| present.prefetch(column.0.view()));
        guesses(self.cells, &self.answers)
            .into_iter()
            .flatten()
            .for_each(|guess| next.prefetch(guess));
    }

    /// Fills the block's given values and fractions.
    fn load(&mut self, context: Context<'_>, groups: &Groups, lanes: &[u16]) {
        let (in_chunk, in_batch) = (Selection::new(0, lanes), Selection::new(self.start, lanes));
        let places = self.given().places();
        for (place, row) in self.block.inputs().into_iter().enumerate() {
            match places.iter().position(|&given| given == place) {
                Some(k) => in_chunk.gather((&groups.values[k]).into(), row),
                None if place < 2 => row.fill(f64::NAN),
                None => {}
            }
        }
        let shares = &mut self.block.shares;
        if let [alone] = &mut shares[..] {
            return alone.y.fill(1.0);
        }
        let mut totals = Row::default();
        in_chunk.gather((&groups.totals).into(), &mut totals);
        let totals = &totals;
        for share in shares {
            in_batch.gather(self.cells.amounts.0[share.material].0, &mut share.y);
            let width = Width::new(context.simd, lanes.len());
            each_lane!(width, &mut share.y, |y, i| y[i] = normalised(y[i], totals[i]));
        }
    }

    /// Runs the block and writes every lane. What a lane that has not converged wrote is replaced later.
    fn finish(&mut self, context: Context<'_>, lanes: &[u16], stragglers: u32) {
        let outcome = self.block.run(context, lanes.len(), stragglers);
        self.summary.ok += outcome.converged.count_ones() as usize;
        if outcome.converged != 0 {
            self.block.derive(context, lanes.len());
            self.scatter(lanes);
        }
        for lane in set_bits(if self.wants_formulas { outcome.converged } else { 0 }) {
            let solution = self.block.solution(lane);
            self.block.parts_into(lane, &mut self.parts);
            self.block.own_states_into(context, &self.solver.mixture, lane, &mut self.own_states);
            let (mixture, parts, states) = (&self.solver.mixture, &self.parts, &self.own_states);
            let solved = Solved { mixture, solution: &solution, parts, states };
            self.answers.write_numbers(self.start + usize::from(lanes[lane]), &solved, true);
        }
        self.waiting.add(self.block, lanes, outcome.running);
        if context.plan.boils && outcome.abandoned != 0 {
            return self.boil(context, lanes, outcome.abandoned);
        }
        let mut to_floor = 0;
        for lane in set_bits(outcome.abandoned) {
            self.block.parts_into(lane, &mut self.parts);
            let (given, gave_up) = (self.given(), self.block.gave_up(context, lane));
            if self.solver.floor.is_some() && self.solver.is_refused(gave_up) {
                to_floor |= 1 << lane;
                continue;
            }
            let inputs = self.block.inputs().map(|row| row[lane]);
            let values = given.places().map(|place| inputs[place]);
            let solution = self.solver.rescue(&mut self.parts, given, values, inputs[3], gave_up);
            self.write(self.start + usize::from(lanes[lane]), solution);
        }
        if let Some(t) = self.solver.floor
            && to_floor != 0
        {
            self.floor(context, lanes, to_floor, t);
        }
    }

    /// Solves the `refused` lanes again at the floor's temperature `t`, as [`Solver::search`] does for one.
    fn floor(&mut self, context: Context<'_>, lanes: &[u16], refused: u64, t: f64) {
        let (solver, targets) = (self.solver, self.block.targets.clone());
        let mut gave_up = [None; LANES];
        let mut together = 0;
        // A lane that is given no temperature is abandoned from the start.
        self.block.guesses.t.fill(f64::NAN);
        for lane in set_bits(refused) {
            let last = *gave_up[lane].insert(self.block.gave_up(context, lane));
            self.block.parts_into(lane, &mut self.parts);
            let p = warmed_pressure(context.profiles, &self.parts, last, [targets.tau[lane], t]);
            (self.block.guesses.p[lane], self.block.guesses.t[lane]) = (p, t);
        }
        if refused.count_ones() as usize >= FEWEST_FOR_BLOCK {
            let present = self.block.shares.iter().map(|share| &context.profiles[share.material]);
            let plan = Plan::new(present, Given::VolumeTemperature, TOLERANCE);
            let context = Context { plan, ..context };
            self.block.targets.e.fill(f64::NAN);
            self.block.start(context, lanes.len());
            together = self.block.run(context, lanes.len(), 0).converged;
            self.block.derive(context, lanes.len());
        }
        for (lane, gave_up) in gave_up.into_iter().enumerate() {
            let Some(gave_up) = gave_up else { continue };
            let values = [targets.tau[lane], targets.e[lane]];
            self.block.parts_into(lane, &mut self.parts);
            let solution = if together >> lane & 1 == 1 {
                let failed = Solution::failed(Status::Inadmissible, gave_up.evaluations);
                closures::floored(self.block.solution(lane), failed, values)
            } else {
                solver.search(&mut self.parts, values, gave_up)
            };
            self.write(self.start + usize::from(lanes[lane]), solution);
        }
    }

    /// Rescues the `abandoned` lanes together, since most of them have met a dome.
    fn boil(&mut self, context: Context<'_>, lanes: &[u16], abandoned: u64) {
        let (count, present) = (abandoned.count_ones() as usize, self.block.shares.len());
        let (mut parts, mut attempts) =
            (Vec::with_capacity(count * present), Vec::with_capacity(count));
        for lane in set_bits(abandoned) {
            self.block.parts_into(lane, &mut self.parts);
            parts.extend_from_slice(&self.parts);
            let target = self.block.targets.get(lane);
            attempts.push(Attempt {
                values: [target.tau, target.e],
                gave_up: self.block.gave_up(context, lane),
                solution: None,
            });
        }
        boiling::solve(
            context.mixture,
            context.profiles,
            &mut parts,
            &mut attempts,
            self.solver.tolerance,
        );
        for ((lane, attempt), parts) in
            set_bits(abandoned).zip(attempts).zip(parts.chunks_mut(present))
        {
            let solution = attempt
                .solution
                .unwrap_or_else(|| self.solver.search(parts, attempt.values, attempt.gave_up));
            self.parts.copy_from_slice(parts);
            self.write(self.start + usize::from(lanes[lane]), solution);
        }
    }

    fn scatter(&mut self, lanes: &[u16]) {
        let (answers, block) = (&mut self.answers, &mut *self.block);
        let selection = Selection::new(self.start, lanes);
        for (column, &field) in answers.fields.iter_mut().zip(Field::ALL) {
            if let (Some(column), Some(row)) = (column, block.answers.row(field)) {
                selection.scatter_row(&mut column.0, row);
            }
        }
        let counts = block.evaluations();
        answers
            .statuses
            .iter_mut()
            .for_each(|column| selection.scatter(&mut column.0, counts, |_| Status::Ok));
        answers.codes.iter_mut().for_each(|column| selection.scatter(&mut column.0, counts, |_| 0));
        // Adding 2⁵² leaves a count in the low bits, and vectorises where a saturating cast does not.
        let count = |x: f64| (x + (1_u64 << 52) as f64).to_bits() as u32;
        answers
            .evaluations
            .iter_mut()
            .for_each(|column| selection.scatter(&mut column.0, counts, count));
        if answers.wants_materials() {
            block.material_states(self.solver.simd, lanes.len(), |material, rows| {
                for (matrix, field) in answers.materials.iter_mut().zip(MaterialField::ALL) {
                    if let (Some(matrix), Some(row)) = (matrix, field.row_of(rows)) {
                        selection.scatter_row(&mut matrix.0[material].0, row);
                    }
                }
            });
        }
    }
}

/// The guessed pressures and temperatures, wherever they are.
fn guesses<'a>(
    cells: &'a Cells<'_>,
    answers: &'a Answers<'_>,
) -> [Option<ndarray::ArrayView1<'a, f64>>; 2] {
    if answers.is_guess {
        let held = |field: Field| answers.fields[field as usize].as_ref();
        [Field::Pressure, Field::Temperature].map(|field| held(field).map(|column| column.0.view()))
    } else {
        cells.guess.as_ref().map_or([None; 2], |[p, t]| [Some(p.0.view()), Some(t.0.view())])
    }
}
