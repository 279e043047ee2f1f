/* A host that traps, rounds upwards, watches its flags, and forks after the library has started threads. */
#include "host.h"

#include <fenv.h>

enum { CELLS = 10000, STEP = sizeof(double), TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

/* The call must succeed, raise no flag, clear none, and leave the traps and the rounding alone. */
#define GUEST(call)                                                                      \
    {                                                                                    \
        feclearexcept(FE_ALL_EXCEPT);                                                    \
        tiny *= 1e-300, tiny = 1e-300;                                                   \
        CALL(call);                                                                      \
        CHECK(fetestexcept(FE_ALL_EXCEPT) == (FE_UNDERFLOW | FE_INEXACT));               \
        CHECK(rounds_upwards() && fegetexcept() == TRAPS);                               \
    }

static volatile double tiny = 1e-300;
static double tau[CELLS], e[CELLS], P[CELLS], c[CELLS], first_P[CELLS];
static pte_status status[CELLS];
static const double Y[] = {0.5, 0.25, 0.25};

static bool rounds_upwards(void) { return 1 + tiny > 1; }

/* An ideal gas with R = 1 and cv = 2, whose careless arithmetic divides by zero at 0 K. */
static int32_t gas(void *user, size_t count, const double *P, const double *T, double *tau, double *e,
                   double *dtau_dP, double *dtau_dT, double *de_dP, double *de_dT) {
    (void)user;
    for (size_t i = 0; i < count; i++) {
        tau[i] = T[i] / P[i], dtau_dP[i] = -tau[i] / P[i], dtau_dT[i] = tau[i] / T[i];
        e[i] = 2 * T[i], de_dP[i] = 0, de_dT[i] = 2;
    }
    return 0;
}

static pte_error solve(const pte_closure *closure) {
    pte_input in[] = {{PTE_TAU, tau, CELLS, STEP, 1, 0}, {PTE_E, e, CELLS, STEP, 1, 0}, {PTE_Y, Y, CELLS, 0, 3, STEP}};
    pte_output out[] = {{PTE_P, P, CELLS, STEP, 1, 0},
                        {PTE_C_FROZEN, c, CELLS, STEP, 1, 0},
                        {PTE_STATUS, status, CELLS, sizeof *status, 1, 0}};
    memset(P, 0, sizeof P);
    return pte_solve(closure, in, 3, out, 3, NULL);
}

static pte_closure *load(struct fluid fluid) {
    const char *text = "materials.fluid.file = 'fluid.eos'\n"
                       "materials.air = { model = 'ideal-gas', cp = 1.4, cv = 1 }\n";
    pte_eos eos = {.given = PTE_GIVEN_P_T, .evaluate = gas};
    pte_table *table;
    pte_own_materials *own;
    pte_closure *closure, *copy;
    void *bytes;
    size_t size;
    GUEST(tabulate(fluid, &table));
    GUEST(pte_table_save(table, "fluid.eos"));
    GUEST(pte_closure_from_string(text, NULL, &closure));
    GUEST(pte_closure_to_bytes(closure, &bytes, &size));
    GUEST(pte_closure_from_bytes(bytes, size, &copy));
    CHECK(pte_closure_set_floor(copy, NAN) == PTE_ERROR_ARGUMENT);
    CHECK(pte_closure_set_tolerance(copy, NAN) == PTE_ERROR_ARGUMENT);
    GUEST(pte_closure_set_tolerance(copy, 1e-6));
    pte_closure_free(closure);
    GUEST(pte_own_materials_new(&own));
    GUEST(pte_own_materials_add_eos(own, "gas", &eos));
    GUEST(pte_closure_from_string_with(text, NULL, own, &closure));
    pte_own_materials_free(own), pte_closure_free(copy), pte_bytes_free(bytes, size), pte_table_free(table);
    return closure;
}

static void one_cell(const pte_closure *closure) {
    const double fluid[] = {1, 0, 0}, none[] = {0, 0, 0};
    pte_solution found;
    GUEST(pte_solve_cell(closure, PTE_GIVEN_TAU_T, 1, 0.9, fluid, 3, NAN, NAN, &found, NULL));
    CHECK(fabs(found.P - 0.647) < 2e-3 && isinf(found.cp));

    pte_conserved state = {(double[]){0, 1, 0}, 3, NULL, 0, 1}, update = {none, 3, NULL, 0, -4};
    double share;
    bool is_admissible;
    GUEST(pte_limit(closure, &state, &update, &share));
    CHECK(fabs(share - 0.25) < 1e-9);
    GUEST(pte_admits(closure, &update, &is_admissible));
    GUEST(pte_solve_conserved(closure, &update, NAN, NAN, &found, NULL));
    CHECK(!is_admissible && found.status / 10 * 10 == PTE_INVALID);
}

/* Air that loses four times its energy, but for one cell whose energy is no number. */
static void limiter(const pte_closure *closure) {
    static double energy[CELLS], share[CELLS];
    const double air[] = {0, 1, 0}, none[] = {0, 0, 0}, loss = -4;
    size_t failed;
    for (int i = 0; i < CELLS; i++) energy[i] = i == 7 ? NAN : 1;
    pte_input states[] = {{PTE_ALPHA_RHO, air, CELLS, 0, 3, STEP}, {PTE_TOTAL_ENERGY, energy, CELLS, STEP, 1, 0}};
    pte_input updates[] = {{PTE_ALPHA_RHO, none, CELLS, 0, 3, STEP}, {PTE_TOTAL_ENERGY, &loss, CELLS, 0, 1, 0}};
    pte_output out[] = {{PTE_STATUS, status, CELLS, sizeof *status, 1, 0}, {PTE_SHARE, share, CELLS, STEP, 1, 0}};
    GUEST(pte_admits_batch(closure, states, 2, out, 1, &failed));
    CHECK(failed == 1 && status[7] == PTE_INVALID);
    GUEST(pte_limit_batch(closure, states, 2, updates, 2, out, 2, &failed));
    CHECK(failed == 1);
    for (int i = 0; i < CELLS; i++) CHECK(i == 7 ? status[i] == PTE_INVALID : fabs(share[i] - 0.25) < 1e-9);
}

int main(void) {
    alarm(60);
    struct fluid fluid = van_der_waals(100);
    for (int i = 0; i < CELLS; i++) tau[i] = 1 + 1e-3 * i, e[i] = 1.5 + 1e-4 * i;
    e[0] = -100, e[CELLS / 2] = NAN, tau[CELLS - 1] = 0;
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
    pte_closure *closure = load(fluid);
    one_cell(closure);

    GUEST(solve(closure));
    for (int i = 0; i < CELLS; i++) CHECK((status[i] == PTE_OK) == (i > 0 && i != CELLS / 2 && i < CELLS - 1));
    memcpy(first_P, P, sizeof P);
    GUEST(pte_closure_set_threads(closure, 3));
    GUEST(solve(closure));
    CHECK(memcmp(first_P, P, sizeof P) == 0);
    limiter(closure);

    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        GUEST(solve(closure));
        CHECK(memcmp(first_P, P, sizeof P) == 0);
        GUEST(pte_closure_set_threads(closure, 2));
        GUEST(solve(closure));
        pte_closure_free(closure);
        exit(memcmp(first_P, P, sizeof P) != 0);
    }
    CHECK(wait_for(child) == 0);

    /* Nor do the host's settings change an answer. */
    fesetenv(FE_DFL_ENV);
    CALL(solve(closure));
    CHECK(memcmp(first_P, P, sizeof P) == 0);
    pte_closure_free(closure);
    return 0;
}
