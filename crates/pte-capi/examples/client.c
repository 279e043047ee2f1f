/* Closes three cells of water and air that lie in an array of structs. */
#include <math.h>
#include <pte.h>
#include <stdio.h>
#include <stdlib.h>

struct cell {
    double Y[2], tau, e, P, T, c;
    pte_status status;
};

static void check(bool holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "%s\n", otherwise);
        exit(1);
    }
}

static void call(pte_error error) { check(error == PTE_SUCCESS, pte_last_error()); }

int main(void) {
    enum { N = 3 };
    const double P0[N] = {1e5, 1e7, 1e9}, T0[N] = {300, 400, 600};
    struct cell mesh[N] = {{.Y = {0, 1}}, {.Y = {0.5, 0.5}}, {.Y = {0.999, 0.001}}};

    pte_closure *closure;
    call(pte_closure_from_file("water-air.toml", &closure));

    /* One cell at a time: the initial state, from pressure and temperature. */
    for (int i = 0; i < N; i++) {
        pte_solution state;
        call(pte_solve_cell(closure, PTE_GIVEN_P_T, P0[i], T0[i], mesh[i].Y, 2, NAN, NAN, &state, NULL));
        mesh[i].tau = state.tau, mesh[i].e = state.e;
        mesh[i].P = 1e6, mesh[i].T = 350;
    }

    /* A batch: {quantity, data, cells, bytes between cells, columns, bytes between columns}. */
    pte_input in[] = {
        {PTE_TAU, &mesh->tau, N, sizeof *mesh, 1, 0},
        {PTE_E, &mesh->e, N, sizeof *mesh, 1, 0},
        {PTE_Y, mesh->Y, N, sizeof *mesh, 2, sizeof(double)},
        {PTE_P_GUESS, &mesh->P, N, sizeof *mesh, 1, 0},
        {PTE_T_GUESS, &mesh->T, N, sizeof *mesh, 1, 0},
    };
    pte_output out[] = {
        {PTE_P, &mesh->P, N, sizeof *mesh, 1, 0},
        {PTE_T, &mesh->T, N, sizeof *mesh, 1, 0},
        {PTE_C, &mesh->c, N, sizeof *mesh, 1, 0},
        {PTE_STATUS, &mesh->status, N, sizeof *mesh, 1, 0},
    };
    call(pte_solve(closure, in, 5, out, 4, NULL));

    for (int i = 0; i < N; i++) {
        check(mesh[i].status == PTE_OK, pte_status_message(mesh[i].status));
        check(fabs(mesh[i].P / P0[i] - 1) < 1e-9 && fabs(mesh[i].T / T0[i] - 1) < 1e-9, "wrong state");
        printf("%.17g %.17g %.17g\n", mesh[i].P, mesh[i].T, mesh[i].c);
    }

    /* The limiter: this air has only half of the energy that the update would take. */
    const double alpha_rho[] = {0, 1.2}, no_mass[] = {0, 0}, momentum[] = {0};
    pte_conserved state = {alpha_rho, 2, momentum, 1, 2.5e5};
    pte_conserved update = {no_mass, 2, momentum, 1, -5e5};
    double share;
    call(pte_limit(closure, &state, &update, &share));
    check(0.4999 < share && share < 0.5, "wrong share");

    /* A mistake gets an error: strides are in bytes. */
    in[0].cell_stride = 1;
    check(pte_solve(closure, in, 5, out, 4, NULL) == PTE_ERROR_ARGUMENT, "a bad stride was accepted");

    /* A copy through bytes, as for another rank. */
    void *bytes;
    size_t size;
    pte_closure *copy;
    call(pte_closure_to_bytes(closure, &bytes, &size));
    call(pte_closure_from_bytes(bytes, size, &copy));
    check(pte_closure_material_count(copy) == 2, "wrong copy");

    pte_bytes_free(bytes, size);
    pte_closure_free(copy);
    pte_closure_free(closure);
    return 0;
}
