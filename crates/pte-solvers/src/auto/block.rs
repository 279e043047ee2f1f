//! Newton's method for a block of cells that hold the same materials, one stage at a time.

use thermo_core::kernel::{
    Form, LinearLanes, MaterialLanes, Member, Part, Parts, PressureLanes, Row, Scratch, Share,
    StateLanes, Sums, SumsLanes, VolumeKernel, VolumeLanes, Width, each_lane, set_bits,
};
use thermo_core::{MaterialState, Mixture, Simd, State};

use super::follow::follow;
use super::hopeless::{FRIGID, is_hopeless};
use super::plan::{Context, Kind, Plan};
use super::seeds::{self, Seeds};
use super::step::{
    self, Evaluation, GaveUp, Guess, GuessLanes, Iterate, IterateLanes, Step, StepLanes, Target,
    TargetLanes, phase,
};
use super::stride::stride;
use super::{likeness, pinned};
use crate::Solution;
use crate::closed_form::{GasSums, GasSumsLanes};
use crate::outputs::{OwnStates, SolutionLanes, own_state};

/// A look-up in vectors pays once more than one lane in this many needs it.
const LANES_PER_VECTOR_SEED: usize = 3;

/// Up to 64 cells in flight. The caller fills `targets`, `guesses` and each share's fractions.
#[derive(Default)]
pub(crate) struct Block {
    pub targets: TargetLanes,
    pub guesses: GuessLanes,
    pub shares: Vec<Share>,
    /// The answers, after [`derive`](Self::derive).
    pub answers: SolutionLanes,
    progress: Progress,
    sums: SumsLanes,
    linear: LinearLanes,
    /// The last evaluation of each share, if it is of the (τ, T) form.
    carried: Vec<VolumeLanes>,
    pressure_states: PressureLanes,
    pure_states: StateLanes,
    material_states: MaterialLanes,
    /// What each material of the mixture keeps between evaluations, and what they keep jointly.
    scratch: Vec<Scratch>,
    joint_scratch: Scratch,
}

#[derive(Default)]
struct Progress {
    iterates: IterateLanes,
    steps: StepLanes,
}

/// How the lanes stand, one bit each.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub converged: u64,
    pub abandoned: u64,
    pub running: u64,
}

impl Block {
    /// Makes room for the materials `present`, out of a mixture of `materials`.
    pub fn hold(&mut self, present: impl ExactSizeIterator<Item = usize>, materials: usize) {
        self.shares.resize_with(present.len(), Share::default);
        if self.carried.len() < present.len() {
            self.carried.resize_with(present.len(), VolumeLanes::default);
        }
        self.scratch.resize_with(materials, Scratch::default);
        self.shares.iter_mut().zip(present).for_each(|(share, material)| share.material = material);
    }

    /// Puts every lane at its first iterate.
    pub fn start(&mut self, context: Context<'_>, count: usize) {
        let Context { plan, profiles, .. } = context;
        let width = Width::new(context.simd, count);
        match plan.kind {
            Kind::Pure => return,
            Kind::Gases { p_inf } => self.guess_by_closed_form(context, width, p_inf),
            Kind::Carried if plan.are_tables => self.guess_by_likeness(context, width),
            Kind::Direct | Kind::Carried => {}
        }
        let mut cv = Row::default();
        for share in &self.shares {
            let own = profiles[share.material].cv;
            each_lane!(width, &mut cv, |cv, i| cv[i] += share.y[i] * own);
        }
        let (cv, guesses, targets) = (&cv, &self.guesses, &self.targets);
        each_lane!(width, &mut self.progress.iterates, |iterates, i| {
            iterates.set(i, plan.start(guesses.get(i), targets.get(i), cv[i]));
        });
        if plan.kind == Kind::Carried {
            for position in 0..self.shares.len() {
                if let Some(eos) = context.volume_eos(self.shares[position].material) {
                    self.shares[position].tau.fill(f64::NAN);
                    self.seed(context, width, (position, eos), u64::MAX);
                }
            }
            self.spare_abandoned(context, width);
        }
    }

    fn guess_by_likeness(&mut self, context: Context<'_>, width: Width) {
        let cells = (&self.shares[..], &self.targets);
        likeness::guess_lanes(context, width, cells, &mut self.scratch, &mut self.guesses);
    }

    fn guess_by_closed_form(&mut self, context: Context<'_>, width: Width, p_inf: f64) {
        let mut sums = GasSumsLanes::default();
        for share in &self.shares {
            let law = context.profiles[share.material].gas_law.unwrap_or_default();
            each_lane!(width, &mut sums, |sums, i| {
                sums.set(i, GasSums::plus(sums.get(i), share.y[i], law));
            });
        }
        let (sums, targets) = (&sums, &self.targets);
        each_lane!(width, &mut self.guesses, |guesses, i| {
            let Target { tau, e } = targets.get(i);
            let [p, t] = sums.get(i).solve(tau, e, p_inf);
            guesses.set(i, Guess { p, t });
        });
    }

    /// Iterates the first `count` lanes until at most `stragglers` of them are still running.
    pub fn run(&mut self, context: Context<'_>, count: usize, stragglers: u32) -> Outcome {
        let width = Width::new(context.simd, count);
        let (converged, running) = match context.volume_eos(self.shares[0].material) {
            Some(eos) if context.plan.kind == Kind::Pure => (self.solve_pure(eos, width), 0),
            _ => {
                let mut running = self.running(width);
                while running != 0 {
                    running = self.iterate(context, width);
                    if running.count_ones() <= stragglers {
                        break;
                    }
                }
                self.keep_energies(context);
                let phases = &self.progress.iterates.phase;
                (width.lanes_where(|i| phases[i] == phase::CONVERGED), running)
            }
        };
        let t = &self.progress.iterates.t;
        let converged = self.shares.iter().fold(converged & width.used(), |converged, share| {
            let eos = context.volume_eos(share.material);
            eos.map_or(converged, |eos| eos.contains_lanes(converged, [&share.tau, t]))
        });
        Outcome { converged, running, abandoned: width.used() & !converged & !running }
    }

    fn running(&self, width: Width) -> u64 {
        let phases = &self.progress.iterates.phase;
        width.used() & width.lanes_where(|i| phases[i] < phase::CONVERGED)
    }

    /// Evaluates and steps every lane once, and returns those that are still running.
    fn iterate(&mut self, context: Context<'_>, width: Width) -> u64 {
        self.sum_pressure_forms(context, width);
        let is_carried = context.plan.kind == Kind::Carried;
        let strode = if is_carried {
            self.add_volume_forms(context, width);
            let linear = &self.linear;
            self.progress.advance(
                width,
                #[inline(always)]
                move |i| Evaluation::carried(linear.get(i)),
                &self.targets,
                context.plan,
            )
        } else {
            let sums = &self.sums;
            self.progress.advance(
                width,
                #[inline(always)]
                move |i| Evaluation::direct(sums.get(i)),
                &self.targets,
                context.plan,
            )
        };
        if strode != 0 {
            self.abandon_hopeless(context, width, strode);
        }
        let running = self.running(width);
        if is_carried && running != 0 { running & !self.follow(context, width) } else { running }
    }

    /// Of the lanes that `strode`, abandons those that are shown to have no solution.
    fn abandon_hopeless(&mut self, context: Context<'_>, width: Width, strode: u64) {
        let t = &self.progress.iterates.t;
        for i in set_bits(strode & width.used() & width.lanes_where(|i| t[i] < FRIGID)) {
            let parts = self.shares.iter().map(|share| part(share, i));
            if is_hopeless(context.mixture, parts, self.targets.get(i)) {
                self.progress.iterates.phase[i] = phase::HOPELESS;
            }
        }
    }

    /// Gives each share of the (τ, T) form the energies of its last evaluation.
    fn keep_energies(&mut self, context: Context<'_>) {
        for (share, states) in self.shares.iter_mut().zip(&self.carried) {
            if context.volume_eos(share.material).is_some() {
                share.e = states.e;
            }
        }
    }

    fn solve_pure(&mut self, eos: &dyn VolumeKernel, width: Width) -> u64 {
        eos.at_energy_lanes(
            width,
            [&self.targets.tau, &self.targets.e],
            &mut self.scratch[self.shares[0].material],
            &mut self.pure_states,
        );
        let (states, targets) = (&self.pure_states, &self.targets);
        each_lane!(width, &mut self.progress.iterates, |iterates, i| {
            let State { pressure: p, temperature: t, .. } = states.get(i);
            iterates
                .set(i, Iterate { p, t, phase: phase::CONVERGED, evaluations: 1.0, polishes: 0.0 });
        });
        (self.shares[0].tau, self.shares[0].e) = (targets.tau, states.e);
        width.lanes_where(|i| step::confirms(states.get(i), targets.get(i)))
    }

    fn sum_pressure_forms(&mut self, context: Context<'_>, width: Width) {
        let at = [&self.progress.iterates.p, &self.progress.iterates.t];
        if let Some(joint) = context.mixture.joint() {
            let (shares, scratch) = (&mut self.shares, &mut self.joint_scratch);
            return joint.sum_lanes(width, shares, at, scratch, &mut self.sums);
        }
        let mut is_first = true;
        for share in &mut self.shares {
            if let Form::Pressure(eos) = context.mixture.materials()[share.material].form() {
                let scratch = &mut self.scratch[share.material];
                eos.at_pressure_lanes(width, at, scratch, &mut self.pressure_states);
                let (states, y) = (&self.pressure_states, &share.y);
                if std::mem::take(&mut is_first) {
                    each_lane!(width, &mut self.sums, |sums, i| {
                        sums.set(i, Sums::default().plus(y[i], states.get(i)));
                    });
                } else {
                    each_lane!(width, &mut self.sums, |sums, i| {
                        sums.set(i, sums.get(i).plus(y[i], states.get(i)));
                    });
                }
                each_lane!(width, share, |share, i| {
                    (share.tau[i], share.e[i]) = (states.tau[i], states.e[i]);
                });
            }
        }
        if is_first {
            each_lane!(width, &mut self.sums, |sums, i| sums.set(i, Sums::default()));
        }
    }

    fn add_volume_forms(&mut self, context: Context<'_>, width: Width) {
        let IterateLanes { p, t, .. } = &self.progress.iterates;
        for (share, states) in self.shares.iter().zip(&mut self.carried) {
            if let Some(eos) = context.volume_eos(share.material) {
                eos.at_volume_lanes(
                    width,
                    [&share.tau, t],
                    &mut self.scratch[share.material],
                    states,
                );
            }
        }
        let members = (self.shares.iter().zip(&self.carried))
            .filter(|(share, _)| context.volume_eos(share.material).is_some())
            .map(|(share, states)| member(share, states));
        self.linear.assemble(width, (p, &self.sums), members, context.plan.bounds.tolerance);
    }

    /// Moves the volumes after a step, and returns the lanes that this abandons.
    fn follow(&mut self, context: Context<'_>, width: Width) -> u64 {
        let mut lost = 0;
        for position in 0..self.shares.len() {
            let Share { material, y, tau, .. } = &mut self.shares[position];
            let Some(eos) = context.volume_eos(*material) else {
                continue;
            };
            let (Progress { iterates, steps }, linear) = (&self.progress, &self.linear);
            let (y, states) = (&*y, &self.carried[position]);
            let leaves_domes = context.profiles[*material].leaves_domes(context.plan);
            let needy = width.for_each_where(
                tau,
                #[inline(always)]
                move |tau, i| {
                    let member = Member { y: y[i], tau: tau[i], state: states.get(i) };
                    let (iterate, pivot) = (iterates.get(i), linear.get(i).pivot);
                    let found = follow(member, pivot, iterate.p, steps.get(i), leaves_domes);
                    tau[i] = if iterate.is_finished() { member.tau } else { found.tau };
                    found.needs_seed & !iterate.is_finished()
                },
            );
            lost |= self.seed(context, width, (position, eos), needy);
        }
        self.spare_abandoned(context, width);
        lost
    }

    /// Looks up one share's volume in the `asked` lanes. Abandons the lanes that have none, and returns them.
    fn seed(
        &mut self,
        context: Context<'_>,
        width: Width,
        (position, eos): (usize, &dyn VolumeKernel),
        asked: u64,
    ) -> u64 {
        let (plan, iterates) = (context.plan, &mut self.progress.iterates);
        let alone = (self.shares.len() == 1 && plan.known.volume).then_some(&self.targets.tau);
        let Share { material, tau, .. } = &mut self.shares[position];
        let (profile, p, t) = (&context.profiles[*material], &iterates.p, &iterates.t);
        let needy = width.used() & asked;
        let are_many = LANES_PER_VECTOR_SEED * needy.count_ones() as usize > width.lanes();
        match (alone, &profile.seeds) {
            (Some(whole), _) => set_bits(needy).for_each(|i| tau[i] = whole[i]),
            (_, Some(Seeds::Coarse(table))) if are_many => each_lane!(width, tau, |tau, i| {
                let (seed, last) = (table.volume(p[i], t[i]), tau[i]);
                tau[i] = if asked >> i & 1 == 1 { seed } else { last };
            }),
            _ if are_many => {
                let mut rough = Row::default();
                eos.rough_volume_lanes(width, [p, t], &mut rough);
                for i in set_bits(needy) {
                    tau[i] =
                        seeds::from_rough(eos, plan.near_dome(), rough[i], [p[i], t[i]], tau[i]);
                }
            }
            _ => {
                set_bits(needy).for_each(|i| tau[i] = profile.seed(eos, plan, [p[i], t[i]], tau[i]))
            }
        }
        let tau = &*tau;
        let lost = width.lanes_where(|i| tau[i].is_nan());
        set_bits(lost).for_each(|i| iterates.phase[i] = phase::ABANDONED);
        lost
    }

    /// Near a dome a table is slow to evaluate, so it is spared the lanes that have been given up.
    fn spare_abandoned(&mut self, context: Context<'_>, width: Width) {
        let phases = &self.progress.iterates.phase;
        for share in self.shares.iter_mut().filter(|_| context.plan.boils) {
            each_lane!(width, &mut share.tau, |tau, i| {
                tau[i] = if phases[i] == phase::ABANDONED { f64::NAN } else { tau[i] };
            });
        }
    }

    /// Works out every lane's [`answers`](Self::answers).
    pub fn derive(&mut self, context: Context<'_>, count: usize) {
        #[inline(always)]
        fn fill(width: Width, answers: &mut SolutionLanes, state: impl Fn(usize) -> State) {
            each_lane!(width, answers, |answers, i| answers.set(i, Solution::solved(state(i), 0)));
        }
        let width = Width::new(context.simd, count);
        let Self {
            answers, progress: Progress { iterates, .. }, sums, linear, pure_states, ..
        } = self;
        match context.plan.kind {
            Kind::Pure => fill(width, answers, |i| pure_states.get(i)),
            Kind::Carried => {
                fill(width, answers, |i| Evaluation::carried(linear.get(i)).state(iterates.get(i)))
            }
            _ => fill(width, answers, |i| Evaluation::direct(sums.get(i)).state(iterates.get(i))),
        }
    }

    /// Passes each share's material and states to `take`, after [`derive`](Self::derive).
    pub fn material_states(
        &mut self,
        simd: Simd,
        count: usize,
        mut take: impl FnMut(usize, &MaterialLanes),
    ) {
        let width = Width::new(simd, count);
        let (mut density, tau) = (Row::default(), &self.answers.tau);
        each_lane!(width, &mut density, |density, i| density[i] = 1.0 / tau[i]);
        let density = &density;
        for share in &self.shares {
            each_lane!(width, &mut self.material_states, |states, i| {
                states.set(i, MaterialState::new(share.y[i], share.tau[i], share.e[i], density[i]));
            });
            take(share.material, &self.material_states);
        }
    }

    /// The answer in a lane that has converged, after [`derive`](Self::derive).
    pub fn solution(&self, lane: usize) -> Solution {
        self.answers.get(lane, self.evaluations()[lane] as u32)
    }

    /// Replaces `parts` with a lane's.
    pub fn parts_into(&self, lane: usize, parts: &mut Parts) {
        parts.clear();
        parts.extend(self.shares.iter().map(|share| part(share, lane)));
    }

    /// Replaces `states` with those of the materials in a lane that has converged.
    pub fn own_states_into(
        &self,
        context: Context<'_>,
        whole: &Mixture,
        lane: usize,
        states: &mut OwnStates,
    ) {
        let Iterate { p, t, .. } = self.progress.iterates.get(lane);
        states.clear();
        states.extend(self.shares.iter().zip(&self.carried).map(|(share, carried)| {
            match (context.plan.kind, context.volume_eos(share.material)) {
                (Kind::Carried, Some(_)) => State::at_volume(share.tau[lane], t, carried.get(lane)),
                _ => own_state(&whole.materials()[share.material], &part(share, lane), [p, t]),
            }
        }));
    }

    /// How far a lane got that was abandoned.
    pub fn gave_up(&self, context: Context<'_>, lane: usize) -> GaveUp {
        let (gave_up, Guess { p, t }) =
            (self.progress.iterates.get(lane).gave_up(), self.guesses.get(lane));
        if context.plan.kind == Kind::Pure { GaveUp { at: [p, t], ..gave_up } } else { gave_up }
    }

    /// The rows of τ, e, P and T. Those of P and T hold a guess where they are not given.
    pub fn inputs(&mut self) -> [&mut Row; 4] {
        [&mut self.targets.tau, &mut self.targets.e, &mut self.guesses.p, &mut self.guesses.t]
    }

    /// The rows that a running lane needs to go on: its guessed T, its iterate, then each share's volume.
    pub fn progress_rows(&mut self) -> impl Iterator<Item = &mut Row> {
        [&mut self.guesses.t]
            .into_iter()
            .chain(self.progress.iterates.rows_mut())
            .chain(self.shares.iter_mut().map(|share| &mut share.tau))
    }

    /// The evaluations of each lane so far.
    pub fn evaluations(&self) -> &Row {
        &self.progress.iterates.evaluations
    }
}

fn part(share: &Share, lane: usize) -> Part {
    Part { material: share.material, y: share.y[lane], tau: share.tau[lane], e: share.e[lane] }
}

#[inline(always)]
fn member<'a>(share: &'a Share, states: &'a VolumeLanes) -> impl Fn(usize) -> Member + Copy + 'a {
    #[inline(always)]
    move |i| Member { y: share.y[i], tau: share.tau[i], state: states.get(i) }
}

impl Progress {
    /// Steps every lane, and returns those that took a long step towards a given volume and energy.
    #[inline(always)]
    fn advance(
        &mut self,
        width: Width,
        at: impl Fn(usize) -> Evaluation + Copy,
        targets: &TargetLanes,
        plan: Plan,
    ) -> u64 {
        let Plan { known, bounds, .. } = plan;
        if known.pins() {
            self.take_steps(
                width,
                at,
                #[inline(always)]
                move |i, iterate, at| pinned::advance(known, iterate, at, targets.get(i), bounds),
                #[inline(always)]
                move |i, iterate, at| {
                    pinned::stride_on_isotherm(iterate, at, targets.get(i), bounds)
                },
            );
            0
        } else {
            self.take_steps(
                width,
                at,
                #[inline(always)]
                move |i, iterate, at| step::advance(iterate, at, targets.get(i), bounds),
                #[inline(always)]
                move |i, iterate, at| stride(iterate, at, targets.get(i), bounds),
            )
        }
    }

    /// Takes the `short` step in every lane, and the `long` one where that asks for it. Returns those lanes.
    #[inline(always)]
    fn take_steps(
        &mut self,
        width: Width,
        at: impl Fn(usize) -> Evaluation + Copy,
        short: impl Fn(usize, Iterate, Evaluation) -> (Iterate, Step) + Copy,
        long: impl Fn(usize, Iterate, Evaluation) -> (Iterate, Step) + Copy,
    ) -> u64 {
        each_lane!(width, self, |progress, i| {
            let at = at(i);
            let (next, taken) = short(i, progress.iterates.get(i), at);
            progress.iterates.set(i, next);
            if at.pivot.is_some() {
                progress.steps.set(i, taken);
            }
        });
        let phases = &self.iterates.phase;
        let far = width.lanes_where(|i| phases[i] == phase::FAR);
        if far == 0 {
            return 0;
        }
        each_lane!(width, self, |progress, i| {
            let (at, iterate) = (at(i), progress.iterates.get(i));
            let (next, taken) = long(i, iterate, at);
            let is_far = iterate.phase == phase::FAR;
            progress.iterates.set_if(is_far, i, next);
            if at.pivot.is_some() {
                progress.steps.set_if(is_far, i, taken);
            }
        });
        far
    }
}
