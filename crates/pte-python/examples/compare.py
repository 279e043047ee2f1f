"""The Python side of the comparison that pte-capi's examples/compare/main.rs describes."""

import math
import sys
import time

import numpy as np

import pte

count, repeats = map(int, sys.argv[1:])
tau, e, water, air, P, T = np.fromfile("cells.bin").reshape(6, count)
Y = {"water": water, "air": air}
closure = pte.Closure.from_toml("water-air.toml")

least = math.inf
for _ in range(repeats):
    start = time.process_time()
    found = closure.solve(tau=tau, e=e, Y=Y, P_guess=P, T_guess=T, outputs=["P", "T", "c"])
    least = min(least, time.process_time() - start)
print(least)

with open("answers.bin", "wb") as file:
    for answer in (found.P, found.T, found.c, found.status.codes):
        answer.tofile(file)
