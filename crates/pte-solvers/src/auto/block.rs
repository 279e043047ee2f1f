//! Newton's method for a block of cells that hold the same materials, one stage at a time.

use thermo_core::kernel::{
    Form, Lanes, Pivot, Places, Row, Share, Sums, Tangent, Width, larger, set_bits,
};
use thermo_core::{MaterialState, Mixture, Simd, State, VolumeEos, VolumeState};

use super::plan::{Kind, Plan, Profile};
use super::seeds::Seeds;
use super::step::{self, Evaluation, Iterate, Step, Target, phase};
use crate::Solution;
use crate::closed_form::GasSums;
use crate::solution::FIELDS;

/// Runs a vector loop over the lanes in use, which writes only to `$output`.
macro_rules! each_lane {
    ($width:expr, $output:expr, |$out:pat_param, $lane:ident| $body:expr) => {
        $width.for_each(
            $output,
            #[inline(always)]
            move |$out, $lane| $body,
        )
    };
}

/// The numbers that an unfinished lane needs to go on, besides its materials' volumes.
pub(crate) const PROGRESS: usize = 5;

/// Up to [`LANES`] cells in flight. The caller fills `targets`, `guesses` and each share's fractions.
#[derive(Default)]
pub(crate) struct Block {
    pub targets: Lanes<2>,
    pub guesses: Lanes<2>,
    pub shares: Vec<Share>,
    progress: Progress,
    /// The answers, after [`derive`](Self::derive).
    pub fields: Lanes<FIELDS>,
    sums: Lanes<7>,
    places: Places,
    pivots: Lanes<4>,
    mixed: Mixed,
    /// The last evaluation of each share.
    states: Vec<Lanes<6>>,
    pure_states: Lanes<8>,
    material_rows: Lanes<3>,
}

#[derive(Default)]
struct Progress {
    iterates: Lanes<PROGRESS>,
    steps: Lanes<3>,
}

#[derive(Default)]
struct Mixed {
    tangents: Lanes<9>,
    disagreement: Row,
}

/// What stays the same for every block of one set of materials.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub mixture: &'a Mixture,
    pub profiles: &'a [Profile],
    pub plan: Plan,
    pub simd: Simd,
}

impl<'a> Context<'a> {
    fn volume_eos(&self, share: &Share) -> Option<&'a dyn VolumeEos> {
        match self.mixture.materials()[share.material].form() {
            Form::Volume(eos) => Some(eos),
            Form::Pressure(_) => None,
        }
    }
}

/// How the lanes stand, one bit each.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub converged: u64,
    pub abandoned: u64,
    pub running: u64,
}

impl Block {
    /// Makes room for these materials.
    pub fn hold(&mut self, materials: impl ExactSizeIterator<Item = usize>) {
        self.shares.resize_with(materials.len(), Share::default);
        if self.states.len() < materials.len() {
            self.states.resize_with(materials.len(), Lanes::default);
        }
        self.shares
            .iter_mut()
            .zip(materials)
            .for_each(|(share, material)| share.material = material);
    }

    /// Puts every lane at its first iterate.
    pub fn start(&mut self, context: Context<'_>, count: usize) {
        let Context { plan, profiles, .. } = context;
        let width = Width::new(context.simd, count);
        let targets = &self.targets;
        match plan.kind {
            Kind::Pure => return,
            Kind::Gases { p_inf } => {
                let sums = &mut self.progress.iterates;
                each_lane!(width, sums, |sums, i| sums.set(i, GasSums::default()));
                for share in &self.shares {
                    let law = profiles[share.material].gas_law.unwrap_or_default();
                    each_lane!(width, sums, |sums, i| sums
                        .set(i, sums.get::<GasSums>(i).plus(share.y[i], law)));
                }
                let sums = &*sums;
                each_lane!(width, &mut self.guesses, |guesses, i| {
                    let Target { tau, e } = targets.get(i);
                    guesses.set(i, sums.get::<GasSums>(i).solve(tau, e, p_inf));
                });
            }
            Kind::Direct | Kind::Carried => {}
        }
        let cv = &mut self.mixed.disagreement;
        cv.fill(0.0);
        for share in &self.shares {
            let own = profiles[share.material].cv;
            each_lane!(width, cv, |cv, i| cv[i] += share.y[i] * own);
        }
        let (cv, guesses) = (&*cv, &self.guesses);
        each_lane!(width, &mut self.progress.iterates, |iterates, i| {
            iterates.set(i, Iterate::start(guesses.get(i), targets.get(i), cv[i], plan.bounds));
        });
        if plan.kind == Kind::Carried {
            self.shares.iter_mut().for_each(|share| share.tau.fill(f64::NAN));
            self.seed(context, width);
        }
    }

    /// Iterates the first `count` lanes until at most `stragglers` of them are still running.
    pub fn run(&mut self, context: Context<'_>, count: usize, stragglers: u32) -> Outcome {
        let width = Width::new(context.simd, count);
        let used = u64::MAX >> (u64::BITS as usize - count);
        let converged = match context.volume_eos(&self.shares[0]) {
            Some(eos) if context.plan.kind == Kind::Pure => self.solve_pure(eos, width),
            _ => loop {
                if self.iterate(context, width, used, stragglers) {
                    let phases = &self.progress.iterates.0[2];
                    break width.lanes_where(|i| phases[i] == phase::CONVERGED);
                }
            },
        };
        let [_, t, phases, ..] = &self.progress.iterates.0;
        let running = used & width.lanes_where(|i| phases[i] < phase::CONVERGED);
        let converged = self.shares.iter().fold(converged & used, |converged, share| {
            context
                .volume_eos(share)
                .map_or(converged, |eos| eos.contains_lanes(converged, &share.tau, t))
        });
        Outcome { converged, running, abandoned: used & !converged & !running }
    }

    /// Evaluates and steps every lane once, and says whether few enough are left running.
    fn iterate(&mut self, context: Context<'_>, width: Width, used: u64, stragglers: u32) -> bool {
        self.sum_pressure_forms(context, width);
        if context.plan.kind == Kind::Carried {
            self.add_volume_forms(context, width);
            let at = carried_evaluation(&self.mixed, &self.pivots);
            self.progress.advance(width, at, &self.targets, context.plan);
            self.follow(context, width);
        } else {
            let sums = &self.sums;
            self.progress.advance(
                width,
                |i| Evaluation::direct(sums.get(i)),
                &self.targets,
                context.plan,
            );
        }
        let phases = &self.progress.iterates.0[2];
        (used & width.lanes_where(|i| phases[i] < phase::CONVERGED)).count_ones() <= stragglers
    }

    fn solve_pure(&mut self, eos: &dyn VolumeEos, width: Width) -> u64 {
        let [tau, e] = &self.targets.0;
        eos.at_energy_lanes(width, tau, e, &mut self.pure_states);
        let (states, targets) = (&self.pure_states, &self.targets);
        each_lane!(width, &mut self.progress.iterates, |iterates, i| {
            let State { pressure: p, temperature: t, .. } = states.get(i);
            iterates
                .set(i, Iterate { p, t, phase: phase::CONVERGED, evaluations: 1.0, polishes: 0.0 });
        });
        (self.shares[0].tau, self.shares[0].e) = (*tau, states.0[3]);
        width.lanes_where(|i| step::confirms(states.get(i), targets.get(i)))
    }

    fn sum_pressure_forms(&mut self, context: Context<'_>, width: Width) {
        let [p, t, ..] = &self.progress.iterates.0;
        if let Some(joint) = context.mixture.joint() {
            return joint.sum_lanes(
                width,
                &mut self.shares,
                [p, t],
                &mut self.places,
                &mut self.sums,
            );
        }
        each_lane!(width, &mut self.sums, |sums, i| sums.set(i, Sums::default()));
        for (share, states) in self.shares.iter_mut().zip(&mut self.states) {
            if let Form::Pressure(eos) = context.mixture.materials()[share.material].form() {
                eos.at_pressure_lanes(width, p, t, states);
                let (states, y) = (&*states, &share.y);
                each_lane!(width, &mut self.sums, |sums, i| sums
                    .set(i, sums.get::<Sums>(i).plus(y[i], states.get(i))));
                each_lane!(width, share, |share, i| (share.tau[i], share.e[i]) =
                    (states.0[0][i], states.0[1][i]));
            }
        }
    }

    fn add_volume_forms(&mut self, context: Context<'_>, width: Width) {
        let [p, t, ..] = &self.progress.iterates.0;
        let sums = &self.sums;
        each_lane!(width, &mut self.pivots, |pivots, i| pivots
            .set(i, Pivot::isobar(p[i], sums.get(i))));
        for (share, states) in self.shares.iter_mut().zip(&mut self.states) {
            let Some(eos) = context.volume_eos(share) else {
                continue;
            };
            eos.at_volume_lanes(width, &share.tau, t, states);
            let (states, y) = (&*states, &share.y);
            each_lane!(width, &mut self.pivots, |pivots, i| {
                let state = states.get(i);
                pivots.set(i, pivots.get::<Pivot>(i).or(y[i] * Pivot::compliance_of(state), state));
            });
            each_lane!(width, &mut share.e, |e, i| e[i] = states.0[1][i]);
        }
        let pivots = &self.pivots;
        each_lane!(width, &mut self.mixed, |mixed, i| {
            mixed.tangents.set(i, Tangent::new(sums.get(i), p[i], pivots.get(i)));
            mixed.disagreement[i] = 0.0;
        });
        for (share, states) in self.shares.iter().zip(&self.states) {
            if context.volume_eos(share).is_some() {
                each_lane!(width, &mut self.mixed, |mixed, i| {
                    let (y, tau, state) = (share.y[i], share.tau[i], states.get::<VolumeState>(i));
                    let tangent: Tangent = mixed.tangents.get(i);
                    mixed.tangents.set(
                        i,
                        tangent.plus(y, tau, y * Pivot::compliance_of(state), state, pivots.get(i)),
                    );
                    mixed.disagreement[i] += larger(0.0, step::disagreement(tau, state, p[i]));
                });
            }
        }
    }

    fn follow(&mut self, context: Context<'_>, width: Width) {
        let (Progress { iterates, steps }, pivots) = (&self.progress, &self.pivots);
        for (share, states) in self.shares.iter_mut().zip(&self.states) {
            if context.volume_eos(share).is_some() {
                let inverts_itself = context.profiles[share.material].inverts_itself();
                each_lane!(width, share, |share, i| {
                    let (iterate, tau) = (iterates.get::<Iterate>(i), share.tau[i]);
                    let next = step::follow(
                        tau,
                        states.get(i),
                        share.y[i],
                        pivots.get(i),
                        iterate.p,
                        steps.get(i),
                        inverts_itself,
                    );
                    share.tau[i] = if iterate.is_finished() { tau } else { next };
                });
            }
        }
        self.seed(context, width);
    }

    /// Looks up every volume that is not positive.
    fn seed(&mut self, context: Context<'_>, width: Width) {
        let [p, t, ..] = &self.progress.iterates.0;
        let alone = (self.shares.len() == 1).then_some(&self.targets.0[0]);
        for share in &mut self.shares {
            let Some(eos) = context.volume_eos(share) else {
                continue;
            };
            let (profile, tau) = (&context.profiles[share.material], &mut share.tau);
            let is_marked = |tau: f64| (tau <= 0.0) | tau.is_nan();
            let marked = width.lanes_where(|i| is_marked(tau[i]));
            if let (None, Some(Seeds::Coarse(table))) = (alone, &profile.seeds)
                && 3 * marked.count_ones() as usize > width.lanes()
            {
                each_lane!(width, tau, |tau, i| {
                    let seed = table.volume(p[i], t[i]);
                    tau[i] = if is_marked(tau[i]) { seed } else { tau[i] };
                });
                continue;
            }
            for i in set_bits(marked) {
                tau[i] =
                    alone.map_or_else(|| profile.seed(eos, [p[i], t[i]], tau[i]), |whole| whole[i]);
            }
        }
    }

    /// Works out every lane's [`fields`](Self::fields).
    pub fn derive(&mut self, context: Context<'_>, count: usize) {
        #[inline(always)]
        fn fill(width: Width, fields: &mut Lanes<FIELDS>, state: impl Fn(usize) -> State) {
            each_lane!(width, fields, |fields, i| fields
                .set(i, Solution::solved(state(i), 0).fields()));
        }
        let width = Width::new(context.simd, count);
        let (iterates, sums, pure_states) =
            (&self.progress.iterates, &self.sums, &self.pure_states);
        let at = carried_evaluation(&self.mixed, &self.pivots);
        match context.plan.kind {
            Kind::Pure => fill(width, &mut self.fields, |i| pure_states.get(i)),
            Kind::Carried => fill(width, &mut self.fields, |i| at(i).state(iterates.get(i))),
            _ => fill(width, &mut self.fields, |i| {
                Evaluation::direct(sums.get(i)).state(iterates.get(i))
            }),
        }
    }

    /// Passes each share's volume fraction, density and energy to `take`, after [`derive`](Self::derive).
    pub fn material_states(
        &mut self,
        simd: Simd,
        count: usize,
        mut take: impl FnMut(usize, &[Row]),
    ) {
        let width = Width::new(simd, count);
        let (density, tau) = (&mut self.mixed.disagreement, &self.fields.0[2]);
        each_lane!(width, density, |density, i| density[i] = 1.0 / tau[i]);
        let density = &*density;
        for share in &self.shares {
            each_lane!(width, &mut self.material_rows, |rows, i| {
                let state = MaterialState::new(share.y[i], share.tau[i], share.e[i], density[i]);
                rows.set(i, [state.volume_fraction, state.density, state.e]);
            });
            take(share.material, &self.material_rows.0);
        }
    }

    /// The rows that a running lane needs to go on: its iterate, then each share's volume.
    pub fn progress_rows(&mut self) -> impl Iterator<Item = &mut Row> {
        self.progress
            .iterates
            .0
            .iter_mut()
            .chain(self.shares.iter_mut().map(|share| &mut share.tau))
    }

    /// The evaluations of each lane so far.
    pub fn evaluations(&self) -> &Row {
        &self.progress.iterates.0[3]
    }
}

#[inline(always)]
fn carried_evaluation<'a>(
    mixed: &'a Mixed,
    pivots: &'a Lanes<4>,
) -> impl Fn(usize) -> Evaluation + Copy + 'a {
    #[inline(always)]
    move |i| Evaluation {
        tangent: mixed.tangents.get(i),
        pivot: Some(pivots.get(i)),
        disagreement: mixed.disagreement[i],
    }
}

impl Progress {
    #[inline(always)]
    fn advance(
        &mut self,
        width: Width,
        at: impl Fn(usize) -> Evaluation + Copy,
        targets: &Lanes<2>,
        plan: Plan,
    ) {
        each_lane!(width, self, |progress, i| {
            let at = at(i);
            let (next, taken) =
                step::advance(progress.iterates.get(i), at, targets.get(i), plan.bounds);
            progress.iterates.set(i, next);
            if at.pivot.is_some() {
                progress.steps.set(i, taken);
            }
        });
        let phases = &self.iterates.0[2];
        if width.lanes_where(|i| phases[i] == phase::FAR) == 0 {
            return;
        }
        each_lane!(width, self, |progress, i| {
            let (at, iterate) = (at(i), progress.iterates.get::<Iterate>(i));
            let (next, taken) = step::stride(iterate, at, targets.get(i), plan.bounds);
            let is_far = iterate.phase == phase::FAR;
            progress.iterates.set(i, choose(is_far, next, iterate));
            if at.pivot.is_some() {
                progress.steps.set(i, choose(is_far, taken, progress.steps.get::<Step>(i)));
            }
        });
    }
}

/// One record or the other, field by field, which vectorises where a choice of structs does not.
#[inline(always)]
fn choose<const K: usize, T: Into<[f64; K]>>(condition: bool, chosen: T, otherwise: T) -> [f64; K] {
    let (mut fields, otherwise) = (chosen.into(), otherwise.into());
    for (field, other) in fields.iter_mut().zip(&otherwise) {
        *field = if condition { *field } else { *other };
    }
    fields
}
