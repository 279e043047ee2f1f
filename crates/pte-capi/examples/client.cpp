// Closes three cells of water and air, with a vector for each quantity and material.
#include <pte.h>

#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

using Field = std::vector<double>;

void call(pte_error error) {
    if (error != PTE_SUCCESS) throw std::runtime_error(pte_last_error());
}
pte_input in(pte_quantity what, const Field &x) { return {what, x.data(), x.size(), sizeof x[0], 1, 0}; }
pte_output out(pte_quantity what, Field &x) { return {what, x.data(), x.size(), sizeof x[0], 1, 0}; }

// Returns the number of cells that are not solved.
size_t solve(const pte_closure &closure, std::vector<pte_input> inputs, std::vector<pte_output> outputs) {
    size_t failed;
    call(pte_solve(&closure, inputs.data(), inputs.size(), outputs.data(), outputs.size(), &failed));
    return failed;
}

int main() {
    pte_closure *opened;
    call(pte_closure_from_file("water-air.toml", &opened));
    std::unique_ptr<pte_closure, decltype(&pte_closure_free)> closure(opened, pte_closure_free);

    const Field water{0, 0.5, 0.999}, air{1, 0.5, 0.001}, P0{1e5, 1e7, 1e9}, T0{300, 400, 600};
    Field tau(3), e(3), P(3, 1e6), T(3, 350), c(3);
    solve(*closure, {in(PTE_P, P0), in(PTE_T, T0), in(PTE_Y, water), in(PTE_Y, air)},
          {out(PTE_TAU, tau), out(PTE_E, e)});

    size_t failed = solve(*closure,
                          {in(PTE_TAU, tau), in(PTE_E, e), in(PTE_Y, water), in(PTE_Y, air),
                           in(PTE_P_GUESS, P), in(PTE_T_GUESS, T)},
                          {out(PTE_P, P), out(PTE_T, T), out(PTE_C, c)});

    for (size_t i = 0; i < P.size(); i++) {
        failed += !(std::abs(P[i] / P0[i] - 1) < 1e-9 && std::abs(T[i] / T0[i] - 1) < 1e-9);
        std::printf("%.17g %.17g %.17g\n", P[i], T[i], c[i]);
    }
    return failed > 0;
}
