//! A ρ-T table in vector lanes, away from its dome. Each function has a twin for one state, with the same bits.
//!
//! Every lane keeps its cell's corners from one evaluation to the next, so that nothing is gathered while a
//! solver closes in. Searches take one halving at a time in all lanes, so that their loads overlap.

use std::array::from_fn;
use std::hint::select_unpredictable;

use thermo_core::kernel::{
    LANES, NEAR_SATURATION, Row, Scratch, StateLanes, VolumeLanes, Width, each_lane, lanes,
    set_bits,
};
use thermo_core::{Interval, State, VolumeState};

use super::hermite::{Weights, quick_share_of_gain, share_of_gain};
use super::interpolant::{Patchwork, Side};
use super::sheet::{Along, Level};
use super::surface::{Surface, is_within, one_phase};

/// A cell of the grid.
#[derive(Clone, Copy)]
struct Frame {
    rho_min: f64,
    rho_max: f64,
    per_density: f64,
    t_min: f64,
    t_max: f64,
    per_kelvin: f64,
    /// Between these pressures a state is clear of the dome.
    p_min: f64,
    p_max: f64,
}
lanes!(FrameLanes of Frame { rho_min, rho_max, per_density, t_min, t_max, per_kelvin, p_min, p_max });

impl Frame {
    #[inline(always)]
    fn holds(self, rho: f64, t: f64) -> bool {
        (self.rho_min <= rho) & (rho < self.rho_max) & (self.t_min <= t) & (t < self.t_max)
    }

    #[inline(always)]
    fn along(self, rho: f64) -> Along {
        let (width, per_width) = (self.rho_max - self.rho_min, self.per_density);
        Along { share: (rho - self.rho_min) * per_width, width, per_width }
    }

    #[inline(always)]
    fn level(self, t: f64) -> Level {
        let (t, width) = (Interval::new(self.t_min, self.t_max).clamp(t), self.t_max - self.t_min);
        Level { j: 0, t, weight: (t - self.t_min) / width, width, per_kelvin: self.per_kelvin }
    }

    #[inline(always)]
    fn is_clear(self, state: VolumeState, tau: f64) -> bool {
        is_within(Interval::new(self.p_min, self.p_max), state, tau)
    }
}

/// Each lane's cell. At first none holds any state.
struct Cells<const N: usize> {
    frames: FrameLanes,
    corners: [Row; N],
}

impl<const N: usize> Default for Cells<N> {
    fn default() -> Self {
        Self { frames: FrameLanes::default(), corners: [Row::default(); N] }
    }
}

impl<const N: usize> Cells<N> {
    #[inline(always)]
    fn corners(&self, lane: usize) -> [f64; N] {
        from_fn(
            #[inline(always)]
            |k| self.corners[k][lane],
        )
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, (frame, corners): (Frame, [f64; N])) {
        self.frames.set(lane, frame);
        self.corners.iter_mut().zip(corners).for_each(|(row, value)| row[lane] = value);
    }
}

/// A surface with its kind of interpolation known, which has `N` numbers at the corners of a cell.
pub(super) struct Reader<'a, P, const N: usize>(pub &'a Surface, pub &'a P);

impl<P: Patchwork<N>, const N: usize> Reader<'_, P, N> {
    #[inline(always)]
    fn cell(&self, i: usize, j: usize) -> (Frame, [f64; N]) {
        let Self(surface, patchwork) = *self;
        let (rho, t) =
            (&surface.densities.nodes()[i..i + 2], &surface.temperatures.nodes()[j..j + 2]);
        let (side, clear) = surface.clear_pressures(i, j);
        let frame = Frame {
            rho_min: rho[0],
            rho_max: rho[1],
            per_density: 1.0 / (rho[1] - rho[0]),
            t_min: t[0],
            t_max: t[1],
            per_kelvin: 1.0 / (t[1] - t[0]),
            p_min: clear.min,
            p_max: clear.max,
        };
        (frame, patchwork.corners(side, i, j))
    }

    pub fn at_volume_lanes(
        &self,
        width: Width,
        [tau, t]: [&Row; 2],
        scratch: &mut Scratch,
        states: &mut VolumeLanes,
    ) {
        let (surface, cells) = (self.0, scratch.get::<Cells<N>>());
        let rho = &inverses(width, tau);
        let kept = width.lanes_where(
            #[inline(always)]
            |i| cells.frames.get(i).holds(rho[i], t[i]),
        );
        for i in set_bits(width.used() & !kept) {
            cells.set(
                i,
                self.cell(surface.densities.locate(rho[i]), surface.temperatures.locate(t[i])),
            );
        }
        for i in set_bits(fill_states::<P, N>(width, cells, [tau, rho, t], states)) {
            states.set(i, surface.at(tau[i], Level::locate(&surface.temperatures, t[i])));
        }
    }

    /// The state of one phase at `tau` and `e`. Its temperature is NaN in the dome and beyond the table.
    pub fn at_energy(&self, tau: f64, e: f64) -> State {
        let (surface, rho) = (self.0, 1.0 / tau);
        let i = surface.densities.locate(rho);
        let along = Along::new(surface.densities.nodes(), i, rho);
        let weights = P::weights(along.share, along.width);
        let [j] = last_below(surface.temperatures.nodes().len(), 1, |_, j| {
            self.1.energy(i, j, weights) <= e
        });
        let (frame, corners) = self.cell(i, j);
        let t = temperature::<P, N>(frame, corners, rho, e, quick_share_of_gain);
        let state = one_phase(rho, P::read(corners, frame.along(rho), frame.level(t)));
        if frame.is_clear(state, tau) && !t.is_nan() {
            State::at_volume(tau, t, state)
        } else {
            self.at_energy_with_care(frame, corners, tau, e)
        }
    }

    #[cold]
    fn at_energy_with_care(&self, frame: Frame, corners: [f64; N], tau: f64, e: f64) -> State {
        let in_range = |gain, rise, slopes| {
            if (0.0..=rise).contains(&gain) { share_of_gain(gain, rise, slopes) } else { f64::NAN }
        };
        let t = temperature::<P, N>(frame, corners, 1.0 / tau, e, in_range);
        let reading = P::read(corners, frame.along(1.0 / tau), frame.level(t));
        let one_phase = one_phase(1.0 / tau, reading);
        if t.is_nan() || frame.is_clear(one_phase, tau) {
            return State::at_volume(tau, t, one_phase);
        }
        let state = self.0.at(tau, Level::locate(&self.0.temperatures, t));
        State::at_volume(tau, if state.e == one_phase.e { t } else { f64::NAN }, state)
    }

    pub fn at_energy_lanes(&self, width: Width, [tau, e]: [&Row; 2], states: &mut StateLanes) {
        let (surface, count) = (self.0, width.used().count_ones() as usize);
        let (densities, rho) = (surface.densities.nodes(), &inverses(width, tau));
        let (mut segments, mut starts, mut widths) = ([0; LANES], Row::default(), Row::default());
        for lane in 0..count {
            let i = surface.densities.locate(rho[lane]);
            (segments[lane], starts[lane], widths[lane]) =
                (i, densities[i], segment_width(densities, i));
        }
        let (mut weights, starts, widths) = (WeightLanes::default(), &starts, &widths);
        each_lane!(width, &mut weights, |weights, i| {
            weights.set(i, P::weights((rho[i] - starts[i]) * (1.0 / widths[i]), widths[i]));
        });
        let rows: [usize; LANES] =
            last_below(surface.temperatures.nodes().len(), count, |lane, j| {
                self.1.energy(segments[lane], j, weights.get(lane)) <= e[lane]
            });
        let mut cells = Cells::<N>::default();
        (0..count).for_each(|lane| cells.set(lane, self.cell(segments[lane], rows[lane])));

        let (cells, mut t) = (&cells, Row::default());
        each_lane!(width, &mut t, |t, i| {
            t[i] = temperature::<P, N>(
                cells.frames.get(i),
                cells.corners(i),
                rho[i],
                e[i],
                quick_share_of_gain,
            );
        });
        let (t, mut found) = (&t, VolumeLanes::default());
        let unclear = fill_states::<P, N>(width, cells, [tau, rho, t], &mut found);
        let found = &found;
        each_lane!(width, states, |states, i| states
            .set(i, State::at_volume(tau[i], t[i], found.get(i))));
        for i in set_bits(unclear | width.used() & width.lanes_where(|i| t[i].is_nan())) {
            states.set(
                i,
                self.at_energy_with_care(cells.frames.get(i), cells.corners(i), tau[i], e[i]),
            );
        }
    }

    /// The volume at which a line between the nodes has the pressure `p`. It is NaN near saturation.
    pub fn rough_volume(&self, p: f64, t: f64) -> f64 {
        let mut tau = [f64::NAN];
        self.rough_volumes(1, [&[p], &[t]], &mut tau);
        tau[0]
    }

    pub fn rough_volume_lanes(&self, width: Width, [p, t]: [&Row; 2], tau: &mut Row) {
        self.rough_volumes(width.used().count_ones() as usize, [p, t], tau);
    }

    #[inline(always)]
    fn rough_volumes<const M: usize>(
        &self,
        count: usize,
        [p, t]: [&[f64; M]; 2],
        tau: &mut [f64; M],
    ) {
        let (surface, count) = (self.0, count.min(M));
        let densities = surface.densities.nodes();
        let mut isotherms = [(self.1.isotherms(Side::Liquid, 0), Weights::default(), false); M];
        for lane in 0..count {
            let level = Level::locate(&surface.temperatures, t[lane]);
            let side = surface.side_beyond(NEAR_SATURATION, p[lane], level);
            let rows = self.1.isotherms(side.unwrap_or(Side::Liquid), level.j);
            isotherms[lane] = (rows, P::weights(level.weight, level.width), side.is_some());
        }
        let node = |lane: usize, i: usize| P::pressure(isotherms[lane].0, i, isotherms[lane].1);
        let segments: [usize; M] =
            last_below(densities.len(), count, |lane, i| node(lane, i) <= p[lane]);
        for (lane, &i) in segments.iter().enumerate().take(count) {
            let (start, end) = (node(lane, i), node(lane, i + 1));
            let gain = Interval::new(start, end).clamp(p[lane]) - start;
            let found =
                (end - start) / (densities[i] * (end - start) + gain * segment_width(densities, i));
            tau[lane] = if isotherms[lane].2 && found < f64::INFINITY { found } else { f64::NAN };
        }
    }
}

lanes!(WeightLanes of Weights { rise, first, second });

#[inline(always)]
fn segment_width(nodes: &[f64], i: usize) -> f64 {
    nodes[i + 1] - nodes[i]
}

#[inline(always)]
fn inverses(width: Width, row: &Row) -> Row {
    let mut inverses = Row::default();
    each_lane!(width, &mut inverses, |inverses, i| inverses[i] = 1.0 / row[i]);
    inverses
}

/// For each of `count` lanes, the last interval among `nodes` whose start `is_below`, or else the first.
#[inline(always)]
fn last_below<const M: usize>(
    nodes: usize,
    count: usize,
    is_below: impl Fn(usize, usize) -> bool,
) -> [usize; M] {
    let (mut found, mut intervals) = ([0; M], nodes - 1);
    while intervals > 1 {
        let half = intervals / 2;
        for (lane, k) in found.iter_mut().enumerate().take(count) {
            *k = select_unpredictable(is_below(lane, *k + half), *k + half, *k);
        }
        intervals -= half;
    }
    found
}

/// Each lane's state as one phase, and the lanes in which that may not be the stable one.
#[inline(always)]
fn fill_states<P: Patchwork<N>, const N: usize>(
    width: Width,
    cells: &Cells<N>,
    [tau, rho, t]: [&Row; 3],
    states: &mut VolumeLanes,
) -> u64 {
    each_lane!(width, states, |states, i| {
        let frame = cells.frames.get(i);
        states.set(
            i,
            one_phase(rho[i], P::read(cells.corners(i), frame.along(rho[i]), frame.level(t[i]))),
        );
    });
    width.used()
        & !width.lanes_where(
            #[inline(always)]
            |i| cells.frames.get(i).is_clear(states.get(i), tau[i]),
        )
}

/// The temperature at which a cell has the energy `e`. `share` inverts the cubic along its isochore.
#[inline(always)]
fn temperature<P: Patchwork<N>, const N: usize>(
    frame: Frame,
    corners: [f64; N],
    rho: f64,
    e: f64,
    share: impl Fn(f64, f64, [f64; 2]) -> f64,
) -> f64 {
    let width = frame.t_max - frame.t_min;
    let [cold, rise, first, second] = P::isochore(corners, frame.along(rho), width);
    frame.t_min + width * share(e - cold, rise, [first, second])
}
