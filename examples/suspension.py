"""A simulation as a problem: mofalr --plugin examples/suspension.py

A quarter of a car drives over a bump. A soft suspension is comfortable, but needs more room to travel.
"""

import numpy as np
from scipy.integrate import solve_ivp

from mofalr import Problem, register

BODY, WHEEL, TYRE = 300, 40, 180_000  # kg, kg, N/m
TIMES = np.linspace(0, 1.5, 150)  # s


def ride(x):
    spring, damper = x

    def force(state):
        body, wheel, body_speed, wheel_speed = state
        return spring * (wheel - body) + damper * (wheel_speed - body_speed)

    def motion(t, state):
        road = 0.05 * np.sin(np.pi * min(t / 0.25, 1)) ** 2  # a bump of 5 cm
        return *state[2:], force(state) / BODY, (TYRE * (road - state[1]) - force(state)) / WHEEL

    states = solve_ivp(motion, TIMES[[0, -1]], np.zeros(4), t_eval=TIMES, first_step=0.01).y
    return np.sqrt(np.mean((force(states) / BODY) ** 2)), 1000 * np.abs(states[0] - states[1]).max()


names = {"variable_names": ["spring, N/m", "damper, N·s/m"], "objective_names": ["shaking, m/s²", "travel, mm"]}
register(Problem(ride, [5_000, 200], [60_000, 6_000], name="suspension", **names), evaluations=600, population=20)
