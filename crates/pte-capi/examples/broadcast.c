/* One rank reads the materials and their tables. The others get them as bytes. */
#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <pte.h>
#include <stdio.h>
#include <stdlib.h>

static void call(pte_error error) {
    if (error != PTE_SUCCESS) {
        fprintf(stderr, "%s\n", pte_last_error());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    pte_closure *closure = NULL;
    void *bytes = NULL;
    size_t size = 0;
    if (rank == 0) {
        call(pte_closure_from_file("water-air.toml", &closure));
        call(pte_closure_to_bytes(closure, &bytes, &size));
    }
    MPI_Bcast(&size, sizeof size, MPI_BYTE, 0, MPI_COMM_WORLD);
    if (rank != 0) bytes = malloc(size);
    if (!bytes || size > INT_MAX) MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Bcast(bytes, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        pte_bytes_free(bytes, size);
    } else {
        call(pte_closure_from_bytes(bytes, size, &closure));
        free(bytes);
    }

    /* Every rank must find the bits that the first does. */
    const double Y[] = {0.5, 0.5};
    pte_solution mine, first;
    call(pte_solve_cell(closure, PTE_GIVEN_TAU_E, 0.01, 5e5, Y, 2, NAN, NAN, &mine, NULL));
    first = mine;
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, MPI_COMM_WORLD);

    pte_closure_free(closure);
    MPI_Finalize();
    return !(mine.status == PTE_OK && mine.P == first.P && mine.T == first.T);
}
