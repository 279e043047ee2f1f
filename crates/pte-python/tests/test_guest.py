"""A demanding host: floating-point traps, Ctrl-C, and a limit on memory."""

import platform
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import pte

# The flags' numbers are those of glibc on x86-64.
on_linux = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="uses glibc"
)

FLUID = """
import pickle, numpy as np, pte
def van_der_waals(size):
    rho, T = np.linspace(0, 2.8, size), np.linspace(0.505, 1.5, size)[:, None]
    P = 8 * rho * T / (3 - rho) - 3 * rho**2
    return {"rho": rho, "T": T.ravel(), "P": P, "e": 4 * T - 3 * rho}
"""

TRAPPING = """
import ctypes
libm = ctypes.CDLL("libm.so.6")
USUAL, UNDERFLOW_AND_INEXACT, ALL = 0x0D, 0x30, 0x3D
tiny = 1e-300

def guest(call):
    libm.feclearexcept(ALL)
    assert tiny * tiny == 0
    libm.feenableexcept(USUAL)
    result = call()
    assert (libm.fetestexcept(ALL), libm.fedisableexcept(USUAL)) == (UNDERFLOW_AND_INEXACT, USUAL)
    return result

arrays, air = van_der_waals(100), {"model": "ideal-gas", "cp": 1.4, "cv": 1}
table = guest(lambda: pickle.loads(pickle.dumps(pte.Table(**arrays))))
closure = guest(lambda: pte.Closure({"fluid": table, "air": air}).with_floor(0.6).with_threads(2))
closure = guest(lambda: pickle.loads(pickle.dumps(closure)))
rho = np.tile(np.float32([1, 0, np.nan, 1]), 2000)
e = np.tile([1, 1, 1, -100], 2000)
found = guest(lambda: closure.solve(rho=rho, e=e, Y={"fluid": 1}))
assert guest(found.status.counts) == {"ok": 2000, "out_of_range": 2000, "invalid": 4000}
state, update = pte.Conserved([0, 1], E=[1, np.nan]), pte.Conserved([0, 0], E=-4)
assert guest(lambda: closure.admits(state)).tolist() == [True, False]
assert guest(lambda: closure.solve_conserved(state)).status.tolist() == ["ok", "invalid"]
assert abs(guest(lambda: closure.limit(state, update))[0] - 0.25) < 1e-9
for rho, status in (1, "ok"), (0.0, "invalid"), (5e-324, "invalid"), (np.nan, "invalid"):
    assert guest(lambda: closure.solve(rho=rho, e=1, Y={"fluid": 1})).status == status
state = pte.Conserved([0, 0], E=np.nan)
assert guest(lambda: closure.solve_conserved(state)).status == "invalid"
assert not guest(lambda: closure.admits(state))
assert np.isnan(guest(lambda: closure.limit(state, update)))
"""

SQUEEZED = """
import resource
arrays = van_der_waals(1000)
closure = pte.Closure({"fluid": pte.Table(**arrays)})
data = closure.to_bytes()
with open("/proc/self/statm") as file:
    most = int(file.read().split()[0]) * resource.getpagesize() + (4 << 20)
resource.setrlimit(resource.RLIMIT_AS, (most, most))
for work in lambda: pte.Table(**arrays), closure.to_bytes, lambda: pte.Closure.from_bytes(data):
    try:
        work()
    except MemoryError:
        continue
    raise AssertionError("there was room")
"""


@on_linux
@pytest.mark.parametrize("script", [TRAPPING, SQUEEZED], ids=["traps", "memory"])
def test_the_host_survives(script):
    run = subprocess.run([sys.executable, "-c", FLUID + script], capture_output=True, timeout=60)
    assert run.returncode == 0, run.stderr.decode()


@pytest.mark.parametrize("call", ["solve", "threads", "bisection", "admits", "limit"])
def test_ctrl_c_stops_long_work_within_a_second(call):
    keys = {"a": 7.3, "b": 3.9, "cv_inf": 0.000389, "rho0": 8.952, "t0": 150, "gamma_c": 0.5}
    air = {"model": "ideal-gas", "cp": 0.0014, "cv": 0.001}
    closure = pte.Closure({"copper": {"model": "simple-macaw"} | keys, "air": air})
    energies = np.broadcast_to(1.0, 100_000_000)
    state, update = pte.Conserved([12, 0.1], E=energies), pte.Conserved([0, 0], E=-100)
    cells = {"tau": 0.05, "e": energies, "Y": [0.99, 0.01], "outputs": []}
    work = {
        "solve": lambda: closure.solve(**cells),
        "threads": lambda: closure.with_threads(2).solve(**cells),
        "bisection": lambda: closure.with_method("bisection").solve(**cells),
        "admits": lambda: closure.admits(state),
        "limit": lambda: closure.limit(state, update),
    }[call]

    # A job in the background starts with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - start < 1.2
