"""Derives the polynomials of this folder. Usage: python coefficients.py > Coefficients.cs, with mpmath installed."""
import textwrap

from mpmath import *

mp.dps = 60
NODES = 64


def fit(f, lower, upper):
    """The Chebyshev series of f, cut where its terms fall below rounding, in powers of the distance from the middle."""
    middle, radius = (mpf(lower) + upper) / 2, (mpf(upper) - lower) / 2
    angles = [pi * (j + 0.5) / NODES for j in range(NODES)]
    values = [f(middle + radius * cos(angle)) for angle in angles]
    series = [fdot(values, [cos(k * angle) for angle in angles]) * (2 if k else 1) / NODES for k in range(NODES)]
    while abs(series[-1]) < min(map(abs, values)) * 2**-55:
        series.pop()
    powers, previous, chebyshev = [0] * len(series), [0, 1], [1]
    for term in series:
        for k, factor in enumerate(chebyshev):
            powers[k] += term * factor / radius**k
        previous, chebyshev = chebyshev, [2 * a - b for a, b in zip([0] + chebyshev, previous + [0, 0])]
    return powers


def mills_gap(t):
    return npdf(t) / ncdf(-t) - t


def quantile_factor(w):
    """The quantile of p over 2p − 1, where w = −log 4p(1 − p)."""
    width = sqrt(-expm1(-w))
    log_p = -w - log(2 + 2 * width)
    return findroot(lambda t: log(ncdf(-t)) - log_p, sqrt(2 * w)) / width


def bessel_ratio(x):
    return besseli(1, x) / besseli(0, x)


ROOT = findroot(digamma, 1.46)
TABLES = [
    ("Erf", "erf(x)/x in x² − ⅛, for |x| ≤ ½", fit(lambda s: erf(sqrt(s)) / sqrt(s), 0, 0.25)),
    ("MillsGap", "(φ(t)/Φ(−t) − t)/u in u − ½, where u = 5/(5 + t) and t ≥ 0", fit(lambda u: mills_gap(5 / u - 5) / u, 0, 1)),
    ("CentralQuantile", "Φ⁻¹(p)/(2p − 1) in w − 3, where w = −log 4p(1 − p) ≤ 6", fit(quantile_factor, 0, 6)),
    ("TailQuantile", "Φ⁻¹(p)/((2p − 1)·√w) in 1/⁴√w − 0.415, for larger w",
     fit(lambda v: quantile_factor(v**-4) * v**2, mpf(0.415) - 0.225, mpf(0.415) + 0.225)),
    ("LogGamma", "log Γ(2 + z)/z in z, for |z| ≤ ½", fit(lambda z: loggamma(2 + z) / z, -0.5, 0.5)),
    ("Digamma", "ψ(x)/(x − its root) in x − 1½, for x in [1, 2]", fit(lambda x: digamma(x) / (x - ROOT), 1, 2)),
    ("Stirling", "B₂ₖ/(2k·(2k − 1)) from k = 1, which is Stirling's series in 1/x²",
     [bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, 9)]),
    ("DigammaTail", "B₂ₖ/2k from k = 1, which is that of ψ", [bernoulli(2 * k) / (2 * k) for k in range(1, 9)]),
    ("EulerMaclaurin", "B₂ₖ/(2k)! from k = 1", [bernoulli(2 * k) / factorial(2 * k) for k in range(1, 9)]),
    ("Atanh", "(atanh v − v)/v³ in v² − 1/18, for |v| ≤ ⅓", fit(lambda s: (atanh(sqrt(s)) / sqrt(s) - 1) / s, 0, mpf(1) / 9)),
    ("BesselI0", "(I₀(x) − 1)/q in q = x²/4, for |x| ≤ 16", [1 / factorial(k)**2 for k in range(1, 31)]),
    ("BesselI1", "2·I₁(x)/x in the same q", [1 / (factorial(k) * factorial(k + 1)) for k in range(30)]),
    ("FarLogBessel", "log(I₀(x)·√x) − x in 1/x − 1/32, for x ≥ 16",
     fit(lambda u: log(besseli(0, 1 / u) / sqrt(u)) - 1 / u, 0, 0.0625)),
    ("FarBesselRatio", "I₁(x)/I₀(x), likewise", fit(lambda u: bessel_ratio(1 / u), 0, 0.0625)),
    ("FarBesselRatioSlope", "x² times the slope of that ratio, likewise", fit(lambda u: diff(bessel_ratio, 1 / u) / u**2, 0, 0.0625)),
]

print("namespace Composable.Kernels.Special;\n")
print("/// <summary>Polynomials, from the constant term up. The script coefficients.py writes this file.</summary>")
print("internal static class Coefficients\n{")
print("    /// <summary>The positive root of ψ, less 1, in two parts.</summary>")
print(f"    public const double DigammaRootHigh = {float(ROOT - 1)}, DigammaRootLow = {float(ROOT - 1 - float(ROOT - 1))};")
for name, summary, table in TABLES:
    print(f"\n    /// <summary>{summary}.</summary>\n    public static ReadOnlySpan<double> {name} =>\n    [")
    print(textwrap.indent(textwrap.fill(" ".join(f"{float(term)}," for term in table), 128, break_on_hyphens=False), " " * 8))
    print("    ];")
print("}")
