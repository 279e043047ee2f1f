//! Conserved cells in batches and alone.

use super::*;

/// Water, air, the momentum and the total energy; then room for answers.
type Row = [f64; 8];

fn states(mesh: &Mesh) -> [pte_input; 3] {
    [
        mesh.input(PTE_ALPHA_RHO, 0, 2),
        mesh.input(PTE_MOMENTUM, 2, 1),
        mesh.input(PTE_TOTAL_ENERGY, 3, 1),
    ]
}

fn status_output(statuses: &mut [i32; 3]) -> pte_output {
    let data = statuses.as_mut_ptr().cast();
    pte_output {
        quantity: PTE_STATUS,
        data,
        cells: 3,
        cell_stride: 4,
        columns: 1,
        column_stride: 0,
    }
}

fn padded(cells: [[f64; 4]; 3]) -> [Row; 3] {
    cells.map(|[a, b, c, d]| [a, b, c, d, -1.0, -1.0, -1.0, -1.0])
}

impl Handle {
    fn limit(
        &self,
        states: &[pte_input],
        updates: &[pte_input],
        outputs: &[pte_output],
    ) -> Result<usize, String> {
        let (s, u, o, mut failed) = (states.as_ptr(), updates.as_ptr(), outputs.as_ptr(), 0);
        match unsafe {
            pte_limit_batch(
                self.0,
                s,
                states.len(),
                u,
                updates.len(),
                o,
                outputs.len(),
                &mut failed,
            )
        } {
            PTE_SUCCESS => Ok(failed),
            code => {
                assert_eq!(code, PTE_ERROR_ARGUMENT);
                Err(text(pte_last_error()))
            }
        }
    }
}

#[test]
fn a_batch_is_tested_and_limited_and_its_bad_cells_told_apart() {
    let closure = Handle::new();
    let mut cells = padded([[0.0, 2.0, 6.0, 10.0], [0.0, 2.0, 6.0, 8.0], [-1.0, 2.0, 6.0, 10.0]]);
    let mut changes = padded([[0.0, 0.0, 0.0, -4.0]; 3]);
    let (mesh, change) = (Mesh(cells.as_mut_ptr().cast()), Mesh(changes.as_mut_ptr().cast()));
    let (mut statuses, mut failed) = ([-1; 3], 0);
    let code = unsafe {
        pte_admits_batch(
            closure.0,
            states(&mesh).as_ptr(),
            3,
            &status_output(&mut statuses),
            1,
            &mut failed,
        )
    };
    assert_eq!((code, failed, statuses), (PTE_SUCCESS, 2, [PTE_OK, PTE_INADMISSIBLE, 33]));

    statuses = [-1; 3];
    let outputs = [mesh.output(PTE_SHARE, 4, 1), status_output(&mut statuses)];
    assert_eq!(closure.limit(&states(&mesh), &states(&change), &outputs), Ok(2));
    assert_eq!(statuses, [PTE_OK, PTE_INADMISSIBLE, 33]);
    assert!(near(cells[0][4], 0.25) && cells[1][4].is_nan() && cells[2][4].is_nan());
}

#[test]
fn a_batch_with_the_wrong_arrays_is_refused() {
    let (closure, mut cells) = (Handle::new(), padded([[0.0, 2.0, 6.0, 10.0]; 3]));
    let mesh = Mesh(cells.as_mut_ptr().cast());
    let (good, share) = (states(&mesh), mesh.output(PTE_SHARE, 4, 1));
    let short = good.map(|array| pte_input { cells: 2, ..array });
    for (refusal, words) in [
        (closure.limit(&[], &good, &[share]), "`states` must be"),
        (closure.limit(&good, &good[..2], &[share]), "`updates` must be"),
        (closure.limit(&good, &mesh.inputs(), &[share]), "`updates` must be"),
        (closure.limit(&good, &short, &[share]), "it has 2 cells"),
        (closure.limit(&good, &good, &[]), "must include PTE_SHARE"),
        (closure.limit(&good, &good, &[share, mesh.output(PTE_P, 5, 1)]), "PTE_P is not an output"),
        (closure.limit(&good, &good, &[mesh.output(PTE_SHARE, 3, 1)]), "shares memory"),
        (closure.solve(&good, &[share]), "pte_limit_batch only"),
    ] {
        assert!(refusal.as_ref().is_err_and(|message| message.contains(words)), "{refusal:?}");
    }
    let codes = unsafe {
        [
            pte_admits_batch(closure.0, good.as_ptr(), 3, &share, 1, null_mut()),
            pte_admits_batch(null(), good.as_ptr(), 3, null(), 0, null_mut()),
            pte_limit_batch(closure.0, good.as_ptr(), 3, null(), 3, &share, 1, null_mut()),
        ]
    };
    assert_eq!(codes, [PTE_ERROR_ARGUMENT; 3]);
    assert!(cells.iter().all(|cell| cell[4] == -1.0));
}

#[test]
fn one_cell_has_the_bits_and_the_status_of_a_batch() {
    let (closure, none) = (Handle::new(), f64::NAN);
    let flows = (1..200)
        .map(f64::from)
        .map(|x| [0.3, 1.1, 7.7].map(|y| [x * y, 1.0 + y, x / y, 7e5 * (x + y)]));
    let faults = [[-1.0, 2.0, none, 1.0], [0.0, 0.0, 0.0, none], [f64::INFINITY, 1.0, 0.0, 1.0]];
    let mut solved = 0;
    for cells in flows.chain([faults]) {
        let (mut cells, mut statuses) = (padded(cells), [-1; 3]);
        let mesh = Mesh(cells.as_mut_ptr().cast());
        let outputs = [
            mesh.output(PTE_P, 4, 1),
            mesh.output(PTE_T, 5, 1),
            mesh.output(PTE_ALPHA, 6, 2),
            status_output(&mut statuses),
        ];
        solved += 3 - closure.solve(&states(&mesh), &outputs).unwrap();
        for (cell, status) in cells.iter().zip(statuses) {
            let (alpha_rho, momentum) = (cell.as_ptr(), &raw const cell[2]);
            let state = pte_conserved {
                alpha_rho,
                materials: 2,
                momentum,
                dimensions: 1,
                total_energy: cell[3],
            };
            let (mut found, mut own) =
                (pte_solution::default(), [pte_material_state::default(); 2]);
            let code = unsafe {
                pte_solve_conserved(closure.0, &state, none, none, &mut found, own.as_mut_ptr())
            };
            assert_eq!((code, found.status), (PTE_SUCCESS, status), "{cell:?}");
            let alone = [found.P, found.T, own[0].alpha, own[1].alpha];
            let is_same = |(x, y): (&f64, &f64)| x == y || x.is_nan() && y.is_nan();
            assert!(alone.iter().zip(&cell[4..]).all(is_same), "{alone:?} and {cell:?}");
        }
    }
    assert!(solved > 500, "{solved}");
}
