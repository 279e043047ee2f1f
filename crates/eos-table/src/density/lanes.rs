//! A ρ-T table in vector lanes, away from its dome. Each function has a twin for one state, with the same bits.
//!
//! Every lane keeps its cell's corners from one evaluation to the next, so that nothing is gathered while a
//! solver closes in. Searches take one halving at a time in all lanes, so that their loads overlap.

use std::array::from_fn;
use std::hint::select_unpredictable;

use thermo_core::kernel::{
    LANES, Row, Scratch, StateLanes, VolumeLanes, Width, each_lane, lanes, set_bits,
};
use thermo_core::{Interval, State, VolumeState};

use super::hermite::{Weights, quick_share_of_gain, share_of_gain};
use super::interpolant::{Patchwork, Place, Side};
use super::inverse::Isotherms;
use super::sheet::{Along, Level};
use super::surface::{Surface, is_within, one_phase};

/// A cell of the grid.
#[derive(Clone, Copy, Default)]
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
    fn with_inverses(self) -> Self {
        let (per_density, per_kelvin) =
            (1.0 / (self.rho_max - self.rho_min), 1.0 / (self.t_max - self.t_min));
        Self { per_density, per_kelvin, ..self }
    }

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
    places: [Place; LANES],
}

impl<const N: usize> Default for Cells<N> {
    fn default() -> Self {
        Self {
            frames: FrameLanes::default(),
            corners: [Row::default(); N],
            places: [Place::default(); LANES],
        }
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
}

/// A surface with its kind of interpolation known, which has `N` numbers at the corners of a cell.
pub(super) struct Reader<'a, P, const N: usize> {
    pub surface: &'a Surface,
    pub patchwork: &'a P,
    pub isotherms: Option<&'a Isotherms>,
}

impl<P: Patchwork<N>, const N: usize> Reader<'_, P, N> {
    #[inline(always)]
    fn cell(&self, i: usize, j: usize) -> (Frame, [f64; N]) {
        let (side, frame) = self.frame(i, j);
        (frame.with_inverses(), self.patchwork.corners(side, i, j))
    }

    /// A cell's side, and its frame but for the inverses.
    #[inline(always)]
    fn frame(&self, i: usize, j: usize) -> (Side, Frame) {
        let surface = self.surface;
        let (rho, t) =
            (&surface.densities.nodes()[i..i + 2], &surface.temperatures.nodes()[j..j + 2]);
        let (side, clear) = surface.clear_pressures(i, j);
        let frame = Frame {
            rho_min: rho[0],
            rho_max: rho[1],
            t_min: t[0],
            t_max: t[1],
            p_min: clear.min,
            p_max: clear.max,
            ..Frame::default()
        };
        (side, frame)
    }

    /// Gives each of these `lanes` the cell at its `place`. All are fetched before any is copied.
    #[inline(always)]
    fn load(
        &self,
        width: Width,
        cells: &mut Cells<N>,
        lanes: u64,
        place: impl Fn(usize) -> (usize, usize),
    ) {
        if lanes == 0 {
            return;
        }
        for lane in set_bits(lanes) {
            let (i, j) = place(lane);
            let (side, frame) = self.frame(i, j);
            self.patchwork.prefetch(side, i, j);
            cells.frames.set(lane, frame);
            cells.places[lane] = (side, i, j);
        }
        each_lane!(width, &mut cells.frames, |frames, i| frames
            .set(i, frames.get(i).with_inverses()));
        for (first, places) in (0..LANES).step_by(4).zip(cells.places.as_chunks().0) {
            if lanes >> first & 0b1111 != 0 {
                self.patchwork.write_corners(width.simd, places, first, &mut cells.corners);
            }
        }
    }

    pub fn at_volume_lanes(
        &self,
        width: Width,
        [tau, t]: [&Row; 2],
        scratch: &mut Scratch,
        states: &mut VolumeLanes,
    ) {
        let (surface, cells) = (self.surface, scratch.get::<Cells<N>>());
        let rho = &inverses(width, tau);
        // A lane without a volume has been given up.
        let asked = width.used() & width.lanes_where(|i| !tau[i].is_nan());
        let kept = width.lanes_where(
            #[inline(always)]
            |i| cells.frames.get(i).holds(rho[i], t[i]),
        );
        width.simd.run(
            cells,
            #[inline(always)]
            |cells| {
                let place = |i: usize| {
                    (surface.densities.locate(rho[i]), surface.temperatures.locate(t[i]))
                };
                self.load(width, cells, asked & !kept, place);
            },
        );
        for i in set_bits(asked & fill_states::<P, N>(width, cells, [tau, rho, t], states)) {
            if !self.is_off_plateau(
                cells.places[i].2,
                cells.frames.get(i),
                states.get(i),
                tau[i],
                t[i],
            ) {
                states.set(i, surface.at(tau[i], Level::locate(&surface.temperatures, t[i])));
            }
        }
    }

    /// Whether a state that is within the range of its cell's plateau is clear of it at its own temperature.
    #[inline(always)]
    fn is_off_plateau(&self, j: usize, frame: Frame, state: VolumeState, tau: f64, t: f64) -> bool {
        let level = Level { j, ..frame.level(t) };
        let side = if frame.p_max == f64::INFINITY { Side::Liquid } else { Side::Vapour };
        let span = self.surface.spans[level.j].as_ref();
        frame.p_min < frame.p_max && span.is_some_and(|span| span.is_clear(side, state, tau, level))
    }

    /// For each of these `lanes`, with a segment and a place in it, the interval that most likely holds `e`.
    #[inline(always)]
    fn likely_rows<const M: usize>(
        &self,
        lanes: u64,
        place: impl Fn(usize) -> (usize, Weights),
        e: &[f64; M],
    ) -> [usize; M] {
        let energy = |lane: usize, j: usize| self.patchwork.energy(place(lane).0, j, place(lane).1);
        let mut rows = [0; M];
        if let Some(isotherms) = self.isotherms {
            for lane in set_bits(lanes).map(|lane| lane % M) {
                rows[lane] = isotherms.first(place(lane).0, e[lane] - energy(lane, 0));
            }
        }
        last_below(
            rows,
            self.isotherms.map_or(self.surface.spans.len(), |isotherms| isotherms.window),
            lanes,
            #[inline(always)]
            |lane, j| energy(lane, j) <= e[lane],
        )
    }

    /// The state of one phase at `tau` and `e`. Its temperature is NaN in or next to the dome, and beyond the table.
    pub fn at_energy(&self, tau: f64, e: f64) -> State {
        let rho = 1.0 / tau;
        let (i, weights) = self.place(rho);
        let [j] = self.likely_rows(1, |_| (i, weights), &[e]);
        let (frame, corners) = self.cell(i, j);
        let t = temperature::<P, N>(frame, corners, rho, e, quick_share_of_gain);
        let state = one_phase(rho, P::read(corners, frame.along(rho), frame.level(t)));
        if !t.is_nan()
            && (frame.is_clear(state, tau) || self.is_off_plateau(j, frame, state, tau, t))
        {
            State::at_volume(tau, t, state)
        } else {
            self.at_energy_with_care(tau, e)
        }
    }

    #[inline(always)]
    fn place(&self, rho: f64) -> (usize, Weights) {
        let i = self.surface.densities.locate(rho);
        let along = Along::new(self.surface.densities.nodes(), i, rho);
        (i, P::weights(along.share, along.width))
    }

    /// With a full search, and as many steps as the cubic needs.
    #[cold]
    fn at_energy_with_care(&self, tau: f64, e: f64) -> State {
        let (surface, rho) = (self.surface, 1.0 / tau);
        let (i, weights) = self.place(rho);
        let [j] = last_below([0], surface.spans.len(), 1, |_, j| {
            self.patchwork.energy(i, j, weights) <= e
        });
        let (frame, corners) = self.cell(i, j);
        let in_range = |gain, rise, slopes| {
            if (0.0..=rise).contains(&gain) { share_of_gain(gain, rise, slopes) } else { f64::NAN }
        };
        let t = temperature::<P, N>(frame, corners, rho, e, in_range);
        let state = one_phase(rho, P::read(corners, frame.along(rho), frame.level(t)));
        let is_stable = !t.is_nan()
            && (frame.is_clear(state, tau) || self.is_off_plateau(j, frame, state, tau, t));
        State::at_volume(tau, if is_stable { t } else { f64::NAN }, state)
    }

    pub fn at_energy_lanes(
        &self,
        width: Width,
        [tau, e]: [&Row; 2],
        scratch: &mut Scratch,
        states: &mut StateLanes,
    ) {
        let (surface, asked) =
            (self.surface, width.used() & width.lanes_where(|i| !tau[i].is_nan()));
        let (densities, rho) = (surface.densities.nodes(), &inverses(width, tau));
        let (mut segments, mut starts, mut widths) = ([0; LANES], Row::default(), Row::default());
        for lane in set_bits(asked) {
            let i = surface.densities.locate(rho[lane]);
            (segments[lane], starts[lane], widths[lane]) =
                (i, densities[i], segment_width(densities, i));
        }
        let (mut weights, starts, widths) = (WeightLanes::default(), &starts, &widths);
        each_lane!(width, &mut weights, |weights, i| {
            weights.set(i, P::weights((rho[i] - starts[i]) * (1.0 / widths[i]), widths[i]));
        });
        let cells = scratch.get::<Cells<N>>();
        width.simd.run(
            cells,
            #[inline(always)]
            |cells| {
                let rows = self.likely_rows(
                    asked,
                    #[inline(always)]
                    |lane| (segments[lane], weights.get(lane)),
                    e,
                );
                self.load(width, cells, asked, |lane| (segments[lane], rows[lane]));
            },
        );

        let (cells, mut t) = (&*cells, Row::default());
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
        for i in set_bits(asked & (unclear | width.lanes_where(|i| t[i].is_nan()))) {
            if t[i].is_nan()
                || !self.is_off_plateau(
                    cells.places[i].2,
                    cells.frames.get(i),
                    found.get(i),
                    tau[i],
                    t[i],
                )
            {
                states.set(i, self.at_energy_with_care(tau[i], e[i]));
            }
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

/// For each of these `lanes`, the last of so many `intervals` from `found` whose start `is_below`, or else
/// the first.
#[inline(always)]
fn last_below<const M: usize>(
    mut found: [usize; M],
    mut intervals: usize,
    lanes: u64,
    is_below: impl Fn(usize, usize) -> bool,
) -> [usize; M] {
    while intervals > 1 {
        let half = intervals / 2;
        for lane in set_bits(lanes).map(|lane| lane % M) {
            let k = &mut found[lane];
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
