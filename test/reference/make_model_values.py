#!/usr/bin/env python3
"""Works out the values in model-values.json to 60 digits, from the models' definitions and with none of rheo's code.

    python3 test/reference/make_model_values.py            compares with the file, and fails if they differ
    python3 test/reference/make_model_values.py --write    writes the values into the file

It needs mpmath and a minute or two, and is not part of `npm test`. The file supplies only each case's model, parameters,
kind and x. To add a case, add a line with those four, and run with --write.
"""

import argparse
import json
import sys
from pathlib import Path

from mpmath import invertlaplace, mp, mpc, mpf, sqrt

FILE = Path(__file__).with_name("model-values.json")
INPUTS = ("model", "parameters", "kind", "x")
DIGITS = 60
# The file holds doubles, whose last place is worth up to 2.2e-16.
TOLERANCE = 1e-15


def series(*moduli):
    """Elements in series share their stress, so their compliances add. In parallel, their moduli add."""
    return 1 / sum(1 / modulus for modulus in moduli)


# Stress over strain in the Laplace domain, G(s). A spring gives G, a dashpot eta*s, and a springpot V*s**alpha.
MODULI = {
    "maxwell": lambda s, G_s, eta_s: series(G_s, eta_s * s),
    "kelvin_voigt": lambda s, G_p, eta_p: G_p + eta_p * s,
    "zener": lambda s, G_s, G_p, eta_p: G_s + series(G_p, eta_p * s),
    "jeffreys": lambda s, eta_p, G_s, eta_s: eta_p * s + series(G_s, eta_s * s),
    "burgers": lambda s, G_s, eta_s, G_p, eta_p: series(G_s, eta_s * s, G_p + eta_p * s),
    "springpot": lambda s, V, alpha: V * s**alpha,
    "fractional_maxwell_gel": lambda s, G_s, V, alpha: series(G_s, V * s**alpha),
    "fractional_maxwell_liquid": lambda s, eta_s, V, alpha: series(eta_s * s, V * s**alpha),
    "fractional_maxwell": lambda s, V, alpha, G_s, beta: series(V * s**alpha, G_s * s**beta),
    "fractional_kelvin_voigt": lambda s, G_p, V, alpha: G_p + V * s**alpha,
    "fractional_kelvin_voigt_liquid": lambda s, eta_p, V, alpha: eta_p * s + V * s**alpha,
    "fractional_kelvin_voigt_general": lambda s, V, alpha, G_p, beta: V * s**alpha + G_p * s**beta,
    "fractional_zener_ss": lambda s, G_e, G_s, V, alpha: G_e + series(G_s, V * s**alpha),
    "fractional_zener_sl": lambda s, G_e, eta_s, V, alpha: G_e + series(eta_s * s, V * s**alpha),
    "fractional_zener": lambda s, K, kappa, V, alpha, G_s, beta: K * s**kappa + series(V * s**alpha, G_s * s**beta),
    "fractional_jeffreys": lambda s, eta_p, eta_s, V, alpha: eta_p * s + series(eta_s * s, V * s**alpha),
    "fractional_poynting_thomson": lambda s, G_s, G_p, V, alpha: series(G_s, G_p + V * s**alpha),
    "fractional_burgers": lambda s, G_s, eta_s, G_p, V, alpha: series(G_s, eta_s * s, G_p + V * s**alpha),
}

# The steady stress at the shear rate x.
STRESSES = {
    "newtonian": lambda x, eta: eta * x,
    "power_law": lambda x, K, n: K * x**n,
    "bingham": lambda x, sigma_y, eta_p: sigma_y + eta_p * x,
    "herschel_bulkley": lambda x, sigma_y, K, n: sigma_y + K * x**n,
    "casson": lambda x, sigma_y, eta_p: (sqrt(sigma_y) + sqrt(eta_p * x)) ** 2,
    "sisko": lambda x, eta_inf, K, n: x * (eta_inf + K * x ** (n - 1)),
    "three_component": lambda x, sigma_y, gamma_dot_c, eta_bg: sigma_y * (1 + sqrt(x / gamma_dot_c)) + eta_bg * x,
    "cross": lambda x, eta_inf, eta_0, tau, m: x * (eta_inf + (eta_0 - eta_inf) / (1 + (tau * x) ** m)),
    "carreau": lambda x, eta_inf, eta_0, tau, n: (
        x * (eta_inf + (eta_0 - eta_inf) * (1 + (tau * x) ** 2) ** ((n - 1) / 2))
    ),
    "carreau_yasuda": lambda x, eta_inf, eta_0, tau, a, n: (
        x * (eta_inf + (eta_0 - eta_inf) * (1 + (tau * x) ** a) ** ((n - 1) / a))
    ),
}


def invert(transform, time):
    """Talbot's inverse Laplace transform. Far down a tail it is only round-off, which a second precision exposes."""
    value = invertlaplace(transform, time, method="talbot")
    with mp.workdps(DIGITS + 20):
        finer = invertlaplace(transform, time, method="talbot")
    if abs(value - finer) > abs(finer) * TOLERANCE / 1000:
        raise ArithmeticError(f"the value at {float(time)} s is lost to round-off. Leave out that time")
    return finer


def columns_for(model, parameters, kind, x):
    values = {name: mpf(value) for name, value in parameters.items()}
    points = [mpf(point) for point in x]
    if kind == "flow":
        return {"stress": [STRESSES[model](rate, **values) for rate in points]}

    def modulus(s):
        return MODULI[model](s, **values)

    if kind == "oscillation":
        moduli = [modulus(mpc(0, omega)) for omega in points]
        return {"storage": [value.real for value in moduli], "loss": [value.imag for value in moduli]}
    # A unit step of strain or stress has the transform 1/s.
    if kind == "relaxation":
        return {"modulus": [invert(lambda s: modulus(s) / s, time) for time in points]}
    if kind == "creep":
        return {"compliance": [invert(lambda s: 1 / (s * modulus(s)), time) for time in points]}
    raise ValueError(f"{model}: there is no kind {kind}")


def recompute(case):
    inputs = {key: case[key] for key in INPUTS}
    return inputs | {name: [float(value) for value in column] for name, column in columns_for(**inputs).items()}


def differences(stored, fresh):
    """The relative difference of each value, with its place."""
    return [
        (abs(old - new) / abs(new), f"{fresh['model']} {name} at {x}")
        for name in fresh
        if name not in INPUTS
        for x, old, new in zip(fresh["x"], stored[name], fresh[name], strict=True)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--write", action="store_true", help="write the values into the file")
    write = parser.parse_args().write
    mp.dps = DIGITS
    stored = json.loads(FILE.read_text())
    fresh = [recompute(case) for case in stored]
    if write:
        FILE.write_text("[\n" + ",\n".join(json.dumps(case) for case in fresh) + "\n]\n")
        return 0
    found = [difference for pair in zip(stored, fresh) for difference in differences(*pair)]
    largest, place = max(found)
    print(f"{len(found)} values of {len(fresh)} curves. The largest relative difference is {largest:.2g}.")
    if largest <= TOLERANCE:
        return 0
    print(f"That is {place}.", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
