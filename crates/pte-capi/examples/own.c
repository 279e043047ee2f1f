/* A model and a table of one's own, beside water and air. */
#include <pte.h>
#include <stdio.h>
#include <stdlib.h>

/* A dense gas: P = a/tau^2 + RT/tau and e = a/tau + cv T. */
struct dense_gas {
    double a, R, cv;
};

static int32_t evaluate(void *user, size_t count, const double *tau, const double *T, double *P, double *e,
                        double *dP_dtau, double *dP_dT, double *de_dtau, double *de_dT) {
    const struct dense_gas *gas = user;
    for (size_t i = 0; i < count; i++) {
        double cold = gas->a / (tau[i] * tau[i]), warm = gas->R * T[i] / tau[i];
        P[i] = cold + warm;
        e[i] = gas->a / tau[i] + gas->cv * T[i];
        dP_dtau[i] = -(2 * cold + warm) / tau[i];
        dP_dT[i] = gas->R / tau[i];
        de_dtau[i] = -cold;
        de_dT[i] = gas->cv;
    }
    return 0;
}

static void call(pte_error error) {
    if (error != PTE_SUCCESS) {
        fprintf(stderr, "%s\n", pte_last_error());
        exit(1);
    }
}

static pte_closure *load(void) {
    const double rho[] = {0.001, 1000}, T[] = {100, 2000};
    double P[2][2], e[2][2];
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++) P[j][i] = 2077 * rho[i] * T[j], e[j][i] = 3116 * T[j];

    static struct dense_gas gas = {500, 190, 650};
    pte_eos eos = {.given = PTE_GIVEN_TAU_T, .evaluate = evaluate, .user = &gas,
                   .reference_tau = 0.1, .keeps_maxwell = 1, .holds_no_tension = 1};
    pte_table *helium;
    pte_own_materials *own;
    pte_closure *closure;
    call(pte_table_on_density_grid(rho, 2, T, 2, &P[0][0], &e[0][0], "si", &helium));
    call(pte_own_materials_new(&own));
    call(pte_own_materials_add_eos(own, "dense", &eos));
    call(pte_own_materials_add_table(own, "helium", helium));
    call(pte_closure_from_file_with("water-air.toml", own, &closure));
    pte_own_materials_free(own);
    pte_table_free(helium);
    return closure;
}

int main(void) {
    enum { N = 100, STEP = sizeof(double) };
    const double Y[] = {0, 0.25, 0.5, 0.25};
    double P0[N], T0[N], tau[N], e[N], P[N], T[N], c[N];
    for (int i = 0; i < N; i++) P0[i] = 1e5 * (1 + i * i) / 16, T0[i] = 300 + 10 * i;

    pte_closure *closure = load();
    pte_input fractions = {PTE_Y, Y, N, 0, 4, STEP};
    pte_input known[] = {{PTE_P, P0, N, STEP, 1, 0}, {PTE_T, T0, N, STEP, 1, 0}, fractions};
    pte_output initial[] = {{PTE_TAU, tau, N, STEP, 1, 0}, {PTE_E, e, N, STEP, 1, 0}};
    call(pte_solve(closure, known, 3, initial, 2, NULL));
    pte_input cells[] = {{PTE_TAU, tau, N, STEP, 1, 0}, {PTE_E, e, N, STEP, 1, 0}, fractions};
    pte_output answers[] = {{PTE_P, P, N, STEP, 1, 0}, {PTE_T, T, N, STEP, 1, 0}, {PTE_C_FROZEN, c, N, STEP, 1, 0}};
    call(pte_solve(closure, cells, 3, answers, 3, NULL));
    pte_closure_free(closure);

    for (int i = 0; i < N; i++) printf("%.17g %.17g %.17g\n", P[i], T[i], c[i]);
    return 0;
}
