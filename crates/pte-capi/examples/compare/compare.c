/* The C side of the comparison that main.rs describes. */
#include <math.h>
#include <pte.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    const size_t n = strtoul(argv[1], NULL, 10);
    double *cells = malloc(6 * n * sizeof *cells), *answers = malloc(3 * n * sizeof *answers);
    pte_status *status = malloc(n * sizeof *status);
    FILE *file = fopen("cells.bin", "rb");
    if (!cells || !answers || !status || !file || fread(cells, sizeof *cells, 6 * n, file) != 6 * n) return 1;
    fclose(file);

    const pte_input in[] = {
        {PTE_TAU, cells, n, sizeof *cells, 1, 0},
        {PTE_E, cells + n, n, sizeof *cells, 1, 0},
        {PTE_Y, cells + 2 * n, n, sizeof *cells, 2, n * sizeof *cells},
        {PTE_P_GUESS, cells + 4 * n, n, sizeof *cells, 1, 0},
        {PTE_T_GUESS, cells + 5 * n, n, sizeof *cells, 1, 0},
    };
    const pte_output out[] = {
        {PTE_P, answers, n, sizeof *answers, 1, 0},
        {PTE_T, answers + n, n, sizeof *answers, 1, 0},
        {PTE_C, answers + 2 * n, n, sizeof *answers, 1, 0},
        {PTE_STATUS, status, n, sizeof *status, 1, 0},
    };
    pte_closure *closure;
    pte_error error = pte_closure_from_file("water-air.toml", &closure);
    double least = INFINITY;
    for (int left = atoi(argv[2]); left > 0 && !error; left--) {
        const clock_t start = clock();
        error = pte_solve(closure, in, 5, out, 4, NULL);
        least = fmin(least, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    if (error) {
        fprintf(stderr, "%s\n", pte_last_error());
        return 1;
    }
    printf("%g\n", least);

    file = fopen("answers.bin", "wb");
    if (!file) return 1;
    fwrite(answers, sizeof *answers, 3 * n, file);
    fwrite(status, sizeof *status, n, file);
    pte_closure_free(closure);
    free(cells), free(answers), free(status);
    return fclose(file) != 0;
}
