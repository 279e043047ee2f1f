/* The pte closure: pressure-temperature equilibrium of multi-material cells.
 *
 * Written by `cargo xtask header` from the crate pte-capi. Change that, not this.
 *
 * Rules for pointers: none may be null unless its function says so, and a null one gets
 * PTE_ERROR_ARGUMENT. Each must lead to as much memory as the arguments describe, which no
 * other thread changes during the call. Text is UTF-8, and ends in a zero byte. The library
 * keeps no pointer after a call returns.
 *
 * Numbers are in the units of the materials file, and materials in its order.
 * Later versions only add to this file. */

#ifndef PTE_H
#define PTE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Materials that are ready to solve. Any number of threads may pass one to the functions that take
// it as `const`. The others need it to themselves.
typedef struct pte_closure pte_closure;

// How a call ended: `PTE_SUCCESS`, or a `PTE_ERROR_` code that `pte_last_error` explains.
typedef int32_t pte_error;

// What an array holds. The values are `double` unless said otherwise.
typedef int32_t pte_quantity;

// An array that a batch reads. The value for cell `i` in column `j` lies
// `i * cell_stride + j * column_stride` bytes after `data`.
typedef struct {
  // What the array holds.
  pte_quantity quantity;
  // The first cell's value in the first column.
  const void *data;
  // The number of cells, which is the same in every array of a batch.
  size_t cells;
  // The bytes from one cell to the next. Not negative; 0 gives all cells the same input.
  ptrdiff_t cell_stride;
  // The number of materials or of components of momentum in this array; otherwise 1. Where they
  // lie in separate arrays, list the quantity once for each, in order.
  size_t columns;
  // The bytes from one column to the next.
  ptrdiff_t column_stride;
} pte_input;

// An array that a batch writes, laid out like a `pte_input`. What is not known is NaN.
typedef struct {
  // What to write.
  pte_quantity quantity;
  // The first cell's value in the first column.
  void *data;
  // The number of cells.
  size_t cells;
  // The bytes from one cell to the next. Positive.
  ptrdiff_t cell_stride;
  // The number of materials in this array; otherwise 1.
  size_t columns;
  // The bytes from one column to the next.
  ptrdiff_t column_stride;
} pte_output;

// Which two quantities are known of a cell, in the order in which they are passed.
typedef int32_t pte_given;

// How a cell's solve ended. The tens are one of the constants below, and the units tell the side of
// the range or the fault, so test for a kind with `status / 10 * 10 == PTE_OUT_OF_RANGE`.
typedef int32_t pte_status;

// The answer for one cell. What is not known is NaN.
typedef struct {
  // How the solve ended. Unless it is `PTE_OK`, the state is NaN, or that of a floor.
  pte_status status;
  // How many times the whole mixture was evaluated.
  int32_t evaluations;
  // The pressure.
  double P;
  // The temperature.
  double T;
  // The specific volume.
  double tau;
  // The specific internal energy.
  double e;
  // The equilibrium sound speed.
  double c;
  // The heat capacity at constant volume.
  double cv;
  // The heat capacity at constant pressure; infinite where two phases coexist.
  double cp;
  // The Grueneisen coefficient.
  double gruneisen;
  // The specific energy that a floor added; zero for a solved cell.
  double floor_energy;
  // The specific volume that a floor added; zero for a solved cell.
  double floor_volume;
  // Room for later versions.
  double reserved[5];
} pte_solution;

// One material's share of a solved cell.
typedef struct {
  // The share of the cell's volume; zero for an absent material.
  double alpha;
  // The material's own density; NaN for an absent material.
  double rho;
  // The material's own specific energy; NaN for an absent material.
  double e;
  // Room for later versions.
  double reserved[5];
} pte_material_state;

// A flow solver's state in one cell, or a change of it.
typedef struct {
  // The mass of each material in a unit of volume.
  const double *alpha_rho;
  // The length of `alpha_rho`, which must be the closure's number of materials.
  size_t materials;
  // The momentum in a unit of volume.
  const double *momentum;
  // The length of `momentum`: up to 3, and 0 for a cell at rest.
  size_t dimensions;
  // The internal and kinetic energy in a unit of volume.
  double total_energy;
} pte_conserved;

// The call did its work. Whether a cell has a solution is told by its `pte_status`.
#define PTE_SUCCESS 0

// An argument is null, misshapen, overlapping or otherwise unusable.
#define PTE_ERROR_ARGUMENT 1

// The materials could not be read, or the bytes are not those of a closure.
#define PTE_ERROR_MATERIALS 2

// The threads could not be started.
#define PTE_ERROR_THREADS 3

// The state given to `pte_admits` or `pte_limit` is not one that it can start from.
#define PTE_ERROR_STATE 4

// A bug in this library.
#define PTE_ERROR_INTERNAL 5

// In or out: the specific volume.
#define PTE_TAU 1

// In or out: the specific internal energy.
#define PTE_E 2

// In or out: the pressure.
#define PTE_P 3

// In or out: the temperature.
#define PTE_T 4

// In: the mass fractions, a column for each material.
#define PTE_Y 20

// In: the partial densities, a column for each material.
#define PTE_ALPHA_RHO 21

// In: the momentum in a unit of volume, in up to three columns.
#define PTE_MOMENTUM 22

// In: the internal and kinetic energy in a unit of volume.
#define PTE_TOTAL_ENERGY 23

// In: the pressure to start from; NaN for none.
#define PTE_P_GUESS 24

// In: the temperature to start from; NaN for none.
#define PTE_T_GUESS 25

// Out: the equilibrium sound speed.
#define PTE_C 40

// Out: the heat capacity at constant volume.
#define PTE_CV 41

// Out: the heat capacity at constant pressure.
#define PTE_CP 42

// Out: the Grueneisen coefficient.
#define PTE_GRUNEISEN 43

// Out: the specific energy that a floor added.
#define PTE_FLOOR_ENERGY 44

// Out: the specific volume that a floor added.
#define PTE_FLOOR_VOLUME 45

// Out: the volume fractions, a column for each material.
#define PTE_ALPHA 60

// Out: each material's own density, a column each.
#define PTE_MATERIAL_RHO 61

// Out: each material's own specific energy, a column each.
#define PTE_MATERIAL_E 62

// Out: the `pte_status`, as `int32_t`.
#define PTE_STATUS 80

// Out: the number of mixture evaluations, as `int32_t`.
#define PTE_EVALUATIONS 81

// The closure of a flow solver. The solution is unique.
#define PTE_GIVEN_TAU_E 0

// On a saturation curve, the liquid's volume is taken.
#define PTE_GIVEN_P_T 1

// The solution is unique.
#define PTE_GIVEN_TAU_T 2

// Of several solutions, the first that the search meets from the guessed temperature.
#define PTE_GIVEN_TAU_P 3

// Of several solutions, the first that the search meets from the guessed temperature.
#define PTE_GIVEN_P_E 4

// The cell is solved.
#define PTE_OK 0

// The cell is at or below the zero-temperature curve: no solution exists.
#define PTE_INADMISSIBLE 10

// The solution is beyond a material's range: 20 below and 21 above its pressures, 22 below and 23
// above its temperatures.
#define PTE_OUT_OF_RANGE 20

// The numbers describe no state: 30 not finite, 31 a volume and 32 a temperature that is not
// positive, 33 a negative fraction, 34 fractions that do not sum to 1.
#define PTE_INVALID 30

// The method gave up, as only the paper's methods do.
#define PTE_NOT_CONVERGED 40

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Solves a batch in the caller's arrays, without copying them. A bad cell affects no other.
//
// The inputs are `PTE_Y` with one of the pairs of `pte_given`; or `PTE_ALPHA_RHO` with
// `PTE_TOTAL_ENERGY` and, unless the cells are at rest, `PTE_MOMENTUM`. Either may come with
// `PTE_P_GUESS` and `PTE_T_GUESS`. Only the outputs that are listed are written.
//
// Arrays may interleave, but an output that shares memory with another array is refused. The
// exception: the two guesses may be the very arrays that receive `PTE_P` and `PTE_T`.
//
// `failed`, unless null, receives the number of cells that are not `PTE_OK`. After
// `PTE_ERROR_ARGUMENT` nothing has been written.
pte_error pte_solve(const pte_closure *closure,
                    const pte_input *inputs,
                    size_t input_count,
                    const pte_output *outputs,
                    size_t output_count,
                    size_t *failed);

// Solves one cell from the pair `given` and its mass fractions. A batch is several times as fast.
//
// A guess of NaN means none. `states`, unless null, receives an entry for each of the `materials`.
pte_error pte_solve_cell(const pte_closure *closure,
                         pte_given given,
                         double first,
                         double second,
                         const double *Y,
                         size_t materials,
                         double P_guess,
                         double T_guess,
                         pte_solution *solution,
                         pte_material_state *states);

// Solves one cell from its conserved variables, and is otherwise like `pte_solve_cell`.
pte_error pte_solve_conserved(const pte_closure *closure,
                              const pte_conserved *state,
                              double P_guess,
                              double T_guess,
                              pte_solution *solution,
                              pte_material_state *states);

// Tells whether `state` is admissible: no partial density is negative, and its energy is above the
// zero-temperature curve. A state that is not finite is not admissible.
pte_error pte_admits(const pte_closure *closure, const pte_conserved *state, bool *is_admissible);

// Finds the largest `share` in [0, 1] for which `state + share * update` is admissible, as every
// smaller share then is. It is exactly 1 if the whole update is.
//
// `PTE_ERROR_STATE` means that a value is not finite, or that `state` itself is not admissible.
pte_error pte_limit(const pte_closure *closure,
                    const pte_conserved *state,
                    const pte_conserved *update,
                    double *share);

// The library's version, such as `0.1.0`. The text is static.
const char *pte_version(void);

// Reads a materials file. The new closure has the method `auto`, no floor and no threads of its own.
// On failure `*closure` is null, here and in the next two functions.
pte_error pte_closure_from_file(const char *path, pte_closure **closure);

// Reads the text of a materials file. Its tables are looked for in `folder`, or in the working
// directory if that is null.
pte_error pte_closure_from_string(const char *text, const char *folder, pte_closure **closure);

// Restores a closure from `pte_closure_to_bytes`, without reading any file. It gives the same
// answers, bit for bit. Damaged bytes are refused.
pte_error pte_closure_from_bytes(const void *bytes, size_t size, pte_closure **closure);

// Turns a closure into bytes, with its tables, method and floor, but not its threads. Release them
// with `pte_bytes_free`.
pte_error pte_closure_to_bytes(const pte_closure *closure, void **bytes, size_t *size);

// Releases what `pte_closure_to_bytes` gave, with the size that it gave. Null is ignored.
void pte_bytes_free(void *bytes, size_t size);

// Releases a closure, and lets its threads end. Null is ignored.
void pte_closure_free(pte_closure *closure);

// Gives the closure its own `count` threads for batches; 0 means one for each core, and 1 starts none.
pte_error pte_closure_set_threads(pte_closure *closure, size_t count);

// Chooses the method for cells whose volume and energy are given: `auto`, which is the one to use, or
// one of the paper's, named as on the command line.
pte_error pte_closure_set_method(pte_closure *closure, const char *name);

// Sets a floor, for a run that must go on. An inadmissible or out-of-range cell keeps its status, and
// also gets the nearest valid state no colder than `temperature`, with the energy and volume added.
pte_error pte_closure_set_floor(pte_closure *closure, double temperature);

// The number of materials; 0 if `closure` is null.
size_t pte_closure_material_count(const pte_closure *closure);

// The name of a material, counted from 0 in the file's order; null if there is no such material. The
// text lasts as long as the closure.
const char *pte_closure_material_name(const pte_closure *closure, size_t index);

// The units of cells and answers: `gpa`, `si` or `cgs`; null if `closure` is. The text lasts as long as
// the closure.
const char *pte_closure_units(const pte_closure *closure);

// Why this thread's last failed call failed, in UTF-8; empty if none has. Never null. The text lasts
// until the next failure on this thread.
const char *pte_last_error(void);

// A status's name, such as `ok` or `out_of_range`. The text is static, and never null.
const char *pte_status_name(pte_status status);

// A status as a sentence. The text is static, and never null.
const char *pte_status_message(pte_status status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PTE_H */
