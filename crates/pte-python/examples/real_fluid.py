"""Brings carbon dioxide in from CoolProp, and compares the table with it between the nodes."""

import numpy as np
from CoolProp.CoolProp import PropsSI

import pte

rho, T = np.geomspace(0.1, 1100, 400), np.linspace(220, 1000, 300)
nodes = ("T", T.repeat(rho.size), "D", np.tile(rho, T.size), "CO2")
P, e = (PropsSI(name, *nodes).reshape(T.size, rho.size) for name in "PU")
table = pte.Table(rho=rho, T=T, P=P, e=e, units="si")
table.save("co2.eos")
air = {"model": "ideal-gas", "cp": 1004.5, "cv": 717.5}
closure = pte.Closure({"co2": table, "air": air}, units="si", interpolation="smooth")

random = np.random.default_rng(1)
rho, T = np.exp(random.uniform(np.log([0.1, 221]), np.log([1100, 999]), (10_000, 2))).T
P, e = (PropsSI(name, "T", T, "D", rho, "CO2") for name in "PU")
found = closure.solve(rho=rho, e=e, Y={"co2": 1})
assert np.all(found.status == "ok")
for name, error in ("P", found.P / P - 1), ("T", found.T / T - 1):
    median, tail, most = np.quantile(abs(error), [0.5, 0.99, 1])
    print(f"error in {name}: median {median:.0e}, 99th percentile {tail:.0e}, largest {most:.0e}")
