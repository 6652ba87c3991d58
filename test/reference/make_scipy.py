#!/usr/bin/env python3
"""Writes scipy.json: answers from NumPy and SciPy that the tests compare with. Run it from the project's root."""

import json

import numpy as np
from scipy import optimize, signal, stats

rng = np.random.default_rng(5)
y = rng.normal(size=37)
savgol = [
    {"window": w, "order": o, "deriv": d, "y": signal.savgol_filter(y, w, o, deriv=d, delta=0.25).tolist()}
    for w, o, d in [(11, 2, 0), (7, 3, 1), (9, 4, 2)]
]
spectra = []
for n in (32, 36, 37):
    for name in ("none", "hann", "hamming", "blackman", "tukey"):
        window = signal.get_window({"none": "boxcar", "tukey": ("tukey", 0.5)}.get(name, name), n)
        z = np.fft.rfft(y[:n] * window) / window.sum()
        z[1 : (n + 1) // 2] *= 2
        psd = signal.periodogram(y[:n], fs=4, window=window, detrend=False)[1]
        spectra.append({"n": n, "window": name, "re": z.real.tolist(), "im": z.imag.tolist(), "psd": psd.tolist()})

rate, stress = np.loadtxt("fixtures/paste.csv", delimiter=",", skiprows=1).T
everything = np.ones(len(rate), bool)


def residuals(p, rows=everything):
    return np.log((p[0] + p[1] * rate[rows] ** p[2]) / stress[rows])


def solve(function, start):
    return optimize.least_squares(function, start, jac="3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14)


best = solve(residuals, [25, 6, 0.45])
rss, dof = 2 * best.cost, len(rate) - 3


def excess(value, j):
    held = solve(lambda q: residuals(np.insert(q, j, value)), np.delete(best.x, j))
    return (2 * held.cost / rss - 1) * dof - stats.f.ppf(0.95, 1, dof)


rows = np.arange(len(rate))
left_out = [residuals(solve(lambda p: residuals(p, rows != i), best.x).x, rows == i)[0] for i in rows]
paste = {
    "parameters": best.x.tolist(),
    "rss": rss,
    "stderr": np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac)) * rss / dof).tolist(),
    "profile": [[optimize.brentq(excess, p, p * f, args=(j,)) for f in (0.7, 1.3)] for j, p in enumerate(best.x)],
    "leave_one_out_rmse": float(np.sqrt(np.mean(np.square(left_out)))),
}
student = [[level, n, stats.t.ppf((1 + level) / 2, n)] for level in (0.68, 0.95, 0.999) for n in (1, 2, 7, 40, 5000)]

welch = stats.ttest_ind([10, 12, 14], [30, 31, 35, 41], equal_var=False)
sample = np.array([10, 11, 12, 10.5, 19])
# Grubbs's statistic as Student's t, with Bonferroni's factor for two sides of each value.
size, farthest = len(sample), np.abs(stats.zscore(sample, ddof=1)).max()
grubbs_t = np.sqrt(size * (size - 2) * farthest**2 / ((size - 1) ** 2 - size * farthest**2))
samples = {
    "welch": {"t": welch.statistic, "p": welch.pvalue, "freedom": welch.df, **welch.confidence_interval()._asdict()},
    "anova": stats.f_oneway([1, 2, 4], [3, 5, 6, 9], [2, 2.5]).pvalue,
    "grubbs": 2 * size * stats.t.sf(grubbs_t, size - 2),
}
answers = {"signal": y.tolist(), "savgol": savgol, "gradient": np.gradient(y, 0.25, edge_order=2).tolist()}
with open("test/reference/scipy.json", "w") as file:
    json.dump({**answers, "spectra": spectra, "paste": paste, "student": student, "samples": samples}, file)
