"""Closes three cells of water and air."""

import numpy as np

import pte

closure = pte.Closure.from_toml("water-air.toml")
Y = {"water": [0.0, 0.5, 0.999], "air": [1.0, 0.5, 0.001]}

# The initial state, from pressure and temperature.
initial = closure.solve(P=[1e5, 1e7, 1e9], T=[300, 400, 600], Y=Y)
# A guess is optional, and broadcasts like the rest.
found = closure.solve(tau=initial.tau, e=initial.e, Y=Y, P_guess=1e6, T_guess=350)
assert np.all(found.status == "ok")

assert np.allclose([found.P, found.T], [initial.P, initial.T], rtol=1e-9, atol=0)
for P, T, c in zip(found.P, found.T, found.c, strict=True):
    print(P, T, c)
