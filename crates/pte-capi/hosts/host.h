/* What the demanding hosts share: checks, and a fluid with a vapour dome. */
#define _GNU_SOURCE
#include <math.h>
#include <pte.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(holds)                                                                            \
    if (!(holds)) {                                                                             \
        fprintf(stderr, "%s:%d: not so: %s (%s)\n", __FILE__, __LINE__, #holds, pte_last_error()); \
        exit(1);                                                                                \
    }

#define CALL(call) CHECK((call) == PTE_SUCCESS)

/* The van der Waals fluid in units of its critical point, on a square grid. */
struct fluid {
    size_t size;
    double *rho, *T, *P, *e;
};

static struct fluid van_der_waals(size_t size) {
    double *memory = malloc(2 * size * (size + 1) * sizeof(double));
    CHECK(memory);
    struct fluid f = {size, memory, memory + size, memory + 2 * size, memory + size * (size + 2)};
    for (size_t i = 0; i < size; i++) f.rho[i] = 2.8 * i / size, f.T[i] = 0.505 + 1.0 * i / size;
    for (size_t node = 0; node < size * size; node++) {
        double rho = f.rho[node % size], T = f.T[node / size];
        f.P[node] = 8 * rho * T / (3 - rho) - 3 * rho * rho;
        f.e[node] = 4 * T - 3 * rho;
    }
    return f;
}

static pte_error tabulate(struct fluid f, pte_table **table) {
    return pte_table_on_density_grid(f.rho, f.size, f.T, f.size, f.P, f.e, NULL, table);
}

/* The child's exit status, or -1 if a signal ended it. */
static int wait_for(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
