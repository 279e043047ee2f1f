//! A cell's answer is the same alone and in any batch.

use pte_closure::{
    Closure, Column, ConservedCells, Invalid, LimiterError, Matrix, ShapeError, Simd, Status,
    Verdicts,
};

use crate::draw::{self, Draw, conserved};

/// More than one thread's piece, and no whole number of blocks.
const CELLS: usize = 2 * 2048 + 37;

fn cells_of<'a>(columns: &[Column<'a>]) -> ConservedCells<'a> {
    let (masses, rest) = columns.split_at(columns.len() - 3);
    ConservedCells::new(masses.iter().copied().collect(), &rest[..2], rest[2])
}

/// The same rows in both layouts.
struct Arrays {
    by_cell: Vec<f64>,
    by_column: Vec<Vec<f64>>,
}

impl Arrays {
    fn new(rows: &[Vec<f64>]) -> Self {
        let column = |k: usize| rows.iter().map(|row| row[k]).collect();
        Self { by_cell: rows.concat(), by_column: (0..rows[0].len()).map(column).collect() }
    }

    fn cells(&self, is_strided: bool) -> ConservedCells<'_> {
        let width = self.by_column.len();
        let column = |k: usize| match is_strided {
            true => Column::strided(&self.by_cell[k..], CELLS, width).unwrap(),
            false => Column::from(&self.by_column[k]),
        };
        cells_of(&(0..width).map(column).collect::<Vec<_>>())
    }
}

fn agree_with_single_cells(closure: &Closure, draw: &mut Draw) {
    let (mut states, mut updates) = (Vec::new(), Vec::new());
    for cell in 0..CELLS {
        let height = draw.decades(-4.0, 1.0).copysign(draw.share() - 0.1);
        let mut state = draw.state(closure, height);
        let mut update = draw.update(closure, &state);
        let spoiled = if cell % 2 == 0 { &mut state } else { &mut update };
        if cell % 7 == 0 {
            let place = (draw.share() * spoiled.len() as f64) as usize;
            spoiled[place] = [f64::NAN, f64::INFINITY, -1e-9, 1e300, f64::NEG_INFINITY][cell % 5];
        } else if cell % 101 == 0 {
            spoiled.fill(0.0);
        }
        states.push(state);
        updates.push(update);
    }
    let verdict = |state: &Vec<f64>| match conserved(state).to_primitive() {
        Ok(_) if closure.admits(conserved(state)) == Ok(true) => Status::Ok,
        Ok(_) => Status::Inadmissible,
        Err(cause) => Status::Invalid(cause),
    };
    let admitted: Vec<_> = states.iter().map(verdict).collect();
    let limit = |(state, update): (&Vec<f64>, &Vec<f64>)| match closure
        .limit(conserved(state), conserved(update))
    {
        Ok(share) => (Status::Ok.code(), share.to_bits()),
        Err(LimiterError::Invalid(cause)) => (Status::Invalid(cause).code(), f64::NAN.to_bits()),
        Err(_) => (Status::Inadmissible.code(), f64::NAN.to_bits()),
    };
    let limited: Vec<_> = states.iter().zip(&updates).map(limit).collect();
    for cause in [Invalid::NotFinite, Invalid::NegativeFraction, Invalid::NonPositiveVolume] {
        assert!(admitted.contains(&Status::Invalid(cause)));
    }

    let (states, updates) = (Arrays::new(&states), Arrays::new(&updates));
    for simd in Simd::available() {
        for (threads, is_strided) in [(1, false), (3, true)] {
            let closure = closure.clone().with_simd(simd).with_threads(threads).unwrap();
            let (states, updates) = (states.cells(is_strided), updates.cells(!is_strided));
            let mut statuses = vec![Status::default(); CELLS];
            let summary = closure
                .admits_batch(&states, Verdicts::new().with_statuses(&mut statuses))
                .unwrap();
            assert!(statuses == admitted, "{simd}");
            let count = |status| statuses.iter().filter(|&&found| found == status).count();
            assert_eq!(
                [summary.ok, summary.inadmissible, summary.cells()],
                [count(Status::Ok), count(Status::Inadmissible), CELLS]
            );

            let (mut shares, mut codes) = (vec![-1.0; CELLS], vec![-1; CELLS]);
            let verdicts = Verdicts::new().with_status_codes(&mut codes);
            let summary = closure.limit_batch(&states, &updates, &mut shares, verdicts).unwrap();
            assert_eq!(summary.failed(), shares.iter().filter(|share| share.is_nan()).count());
            let found = codes.into_iter().zip(shares.into_iter().map(f64::to_bits));
            assert!(found.eq(limited.iter().copied()), "{simd}");
        }
    }
}

#[test]
fn batches_of_models_agree_with_single_cells() {
    let mut draw = Draw::new(3);
    draw::synthetic().iter().for_each(|closure| agree_with_single_cells(closure, &mut draw));
}

#[test]
#[ignore = "needs the reference data in PTE_DATA"]
fn batches_of_real_tables_agree_with_single_cells() {
    let mut draw = Draw::new(4);
    draw::real().iter().for_each(|closure| agree_with_single_cells(closure, &mut draw));
}

#[test]
fn arrays_that_do_not_fit_are_refused_and_nothing_is_written() {
    let closure =
        Closure::from_toml("materials.air = { model = 'ideal-gas', cp = 2, cv = 1 }", "").unwrap();
    let ones = [1.0; 3];
    let cells = |materials, dimensions, len: usize| {
        let column = Column::from(&ones[..len]);
        ConservedCells::new(
            Matrix::from_iter(vec![column; materials]),
            &vec![column; dimensions],
            column,
        )
    };
    let mut shares = [-1.0; 3];
    let mut limit = |states, updates, len: usize| {
        closure.limit_batch(&states, &updates, &mut shares[..len], Verdicts::new())
    };
    assert!(matches!(limit(cells(2, 1, 3), cells(1, 1, 3), 3), Err(ShapeError::Materials { .. })));
    assert_eq!(limit(cells(1, 1, 3), cells(1, 4, 3), 3), Err(ShapeError::Dimensions(4)));
    let message = limit(cells(1, 1, 3), cells(1, 1, 2), 3).unwrap_err().to_string();
    assert_eq!(message, "there are 3 cells, but the update's partial densities has 2 entries");
    assert!(matches!(limit(cells(1, 1, 3), cells(1, 1, 3), 2), Err(ShapeError::Cells { .. })));
    assert_eq!(limit(cells(1, 0, 0), cells(1, 0, 0), 0).unwrap().cells(), 0);
    assert_eq!(shares, [-1.0; 3]);
}
