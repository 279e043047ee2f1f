"""The closure that most tests use."""

import pytest

import pte


@pytest.fixture
def materials():
    return {
        "air": {"model": "ideal-gas", "cp": 1004.5, "cv": 717.5},
        "helium": {"model": "ideal-gas", "cp": 5193, "cv": 3116},
    }


@pytest.fixture
def gases(materials):
    return pte.Closure(materials, units="si")
