"""Writes each special function and its first two derivatives, as mpmath has them. Usage: python values.py [DENSITY] > values.txt

A line holds a name, the arguments, a colon and the results. They are the value, slope and curvature in the last argument. LogBeta
has the value, the gradient and the Hessian's upper triangle. DENSITY multiplies the number of random arguments.
"""
import math
import random
import sys

from mpmath import *

mp.dps = 80
DENSITY = int(sys.argv[1]) if len(sys.argv) > 1 else 1
random.seed(1)


def even(lower, upper, count):
    return [random.uniform(lower, upper) for _ in range(count * DENSITY)]


def sizes(lower, upper, count):
    return [10**power for power in even(lower, upper, count)]


def beside(*points):
    return [x for p in map(float, points) for x in (math.nextafter(p, -math.inf), p, math.nextafter(p, math.inf), p * 1.000001, p * 0.998)]


def signed(points):
    return [x for p in points for x in (p, -p)]


def log_gamma(x):
    return loggamma(x).real


def polygamma_of(order, x):
    """Reflects a negative argument, at which mpmath would count its way up to 0."""
    if x > 0:
        return psi(order, x)
    return (-1)**order * psi(order, 1 - x) - pi * diff(lambda t: cospi(t) / sinpi(t), frac(x), order)


def zero(f, lower, upper):
    for _ in range(70):
        middle = (mpf(lower) + upper) / 2
        lower, upper = (middle, upper) if (f(middle) < 0) == (f(mpf(lower)) < 0) else (lower, middle)
    return lower


def log_normal_cdf(x):
    if x < -1e4:
        inverse_mills = -x
        for n in range(40, 0, -1):
            inverse_mills = -x + n / inverse_mills
        value = -x * x / 2 - log(sqrt(2 * pi) * inverse_mills)
    else:
        inverse_mills, value = npdf(x) / ncdf(x), log(ncdf(x)) if x < 0 else log1p(-ncdf(-x))
    return value, inverse_mills, -inverse_mills * (x + inverse_mills)


def quantile(p):
    tail = min(p, 1 - p)
    x = sign(p - 0.5) * findroot(lambda t: log(ncdf(-t) / tail), sqrt(-2 * log(2 * tail)))
    return x, 1 / npdf(x), x / npdf(x)**2


def log_bessel(x):
    ratio = besseli(1, x) / besseli(0, x)
    return log(besseli(0, x)), ratio, (1 + besseli(2, x) / besseli(0, x)) / 2 - ratio**2


def log_beta(a, b):
    both = psi(1, a + b)
    return log_gamma(a) + log_gamma(b) - log_gamma(a + b), psi(0, a) - psi(0, a + b), psi(0, b) - psi(0, a + b), psi(1, a) - both, -both, psi(1, b) - both


def far_tail(log_density, x, step, end):
    """The integral of a narrow density from x to an end, where mpmath's series would take too long."""
    top = log_density(x)
    reach = min(abs((end - x) / step), 200)
    stops = [t for t in (0, 2, 8, 30) if t < reach] + [reach]
    return exp(top) * abs(step) * quad(lambda t: exp(log_density(x + t * step) - top).real, stops, maxdegree=5)


def tails(log_density, x, rate, deviation, upper_end):
    step = 1 / (abs(rate) + 1 / deviation)
    tail = far_tail(log_density, x, -step, 0) if rate > 0 else far_tail(log_density, x, step, upper_end)
    return (tail, 1 - tail) if rate > 0 else (1 - tail, tail)


def gamma_tail(a, x, is_upper):
    scale, rate = log_gamma(a), (a - 1 - x) / x
    log_density = lambda t: (a - 1) * log(t) - t - scale
    if a > 1000:
        tail = tails(log_density, x, rate, sqrt(a), inf)[is_upper]
    else:
        tail = gammainc(a, *((x, inf) if is_upper else (0, x)), regularized=True)
    density = exp(log_density(x)) * (-1 if is_upper else 1)
    return tail, density, density * rate


def beta_tail(a, b, x):
    scale, rate = log_beta(a, b)[0], ((a - 1) * (1 - x) - (b - 1) * x) / (x * (1 - x))
    log_density = lambda t: (a - 1) * log(t) + (b - 1) * log1p(-t) - scale
    # The hypergeometric series with positive terms, from the nearer end.
    series = lambda a, b, t: exp(log_density(x)) * x * (1 - x) / a * hyp2f1(a + b, 1, a + 1, t, maxterms=10**6)
    if min(a, b) > 1000:
        tail = tails(log_density, x, rate, sqrt(a * b / (a + b)**3), 1)[0]
    else:
        with workdps(400):
            scale = log_beta(a, b)[0]
            tail = series(a, b, x) if x < 0.5 else 1 - series(b, a, 1 - x)
    return tail, exp(log_density(x)), exp(log_density(x)) * rate


def write(name, f, arguments):
    for point in arguments:
        point = [float(x) for x in (point if isinstance(point, tuple) else [point])]
        # Differences of huge or tiny arguments cancel, by up to five times their digits.
        with workdps(50 + (2 if name.startswith("Regularized") else 5) * int(max(abs(math.log10(abs(x) or 1)) for x in point))):
            print(name, *point, ":", *(str(float(y)).replace("inf", "Infinity") for y in f(*map(mpf, point))))


def around(mean, deviation):
    return [mean + deviation * z for z in [0, *even(-3, 3, 2), *even(-38, 38, 2)]]


zeros = [zero(log_gamma, -n - a, -n - b) for n in (2, 3, 6, 11) for a, b in ((1e-14, 0.5), (0.5, 1 - 1e-14))]
zeros += [zero(lambda x: polygamma_of(order, x), -n - 0.99, -n - 0.01) for order in (0, 2) for n in (0, 1, 7, 1000)]
gammas = [*even(0, 14, 40), *sizes(-20, 20, 15), *sizes(-100, 300, 10), *even(-20, 0, 20), *(-x for x in sizes(-20, 12, 10)), -1e6 - 0.5]
gammas += beside(0.5, 1, 1.5, 2, 2.5, 10, findroot(digamma, 1.46), *zeros) + [-3 + 1e-13, -3 - 1e-13]
write("LogGamma", lambda x: (log_gamma(x), polygamma_of(0, x), polygamma_of(1, x)), gammas)
write("Digamma", lambda x: [polygamma_of(order, x) for order in range(3)], gammas)

normals = [0, *signed([*even(0, 6, 15), *even(6, 39, 10), *sizes(-300, 0, 3), *sizes(-9, 0, 3), *beside(0.5, 0.5**0.5), 26, 37, 1000])]
bell = lambda x: 2 / sqrt(pi) * exp(-x * x)
write("Erf", lambda x: (erf(x), bell(x), -2 * x * bell(x)), normals)
write("Erfc", lambda x: (erfc(x), -bell(x), 2 * x * bell(x)), normals)
write("NormalCdf", lambda x: (ncdf(x), npdf(x), -x * npdf(x)), normals)
write("LogNormalCdf", log_normal_cdf, normals + [-x for x in sizes(1, 9, 15) + sizes(9, 150, 5)])
write("NormalQuantile", quantile, [*even(0, 1, 20), *sizes(-300, 0, 20), *sizes(-9, 0, 20), *(1 - p for p in sizes(-15, 0, 15)), *beside(0.5, 0.00062), 5e-324])
write("LogBesselI0", log_bessel, [0, *signed([*even(0, 30, 25), *sizes(-12, 12, 15), *sizes(-150, 150, 4), *beside(16)])])

pairs = [*zip(even(0, 15, 30), even(0, 15, 30)), *zip(sizes(-4, 18, 50), sizes(-4, 18, 50)), *zip(sizes(-100, 100, 15), sizes(-100, 100, 15))]
pairs += [(a, b) for b in (1, 1.001, 3.38, 50, 1e12) for a in beside(zero(lambda a: log(beta(a, b)), 1e-3, 2))]
write("LogBeta", log_beta, pairs + [(1e15, 1e15), (0.5, 1e300), (10, 10)])

shapes = [1, 2, 0.5, 10, 9.9e7, 1e8, 1e30, *sizes(-2, 4, 10), *sizes(-20, -1, 4), *sizes(4, 14, 4)]
points = [(a, x) for a in shapes for x in [*around(a, a**0.5), a - 1, a + 0.5, a + 1, *sizes(-3, 2.8, 2), *sizes(-140, -3, 1)] if x > 0]
write("RegularizedGamma", lambda a, x: gamma_tail(a, x, False), points)
write("RegularizedUpperGamma", lambda a, x: gamma_tail(a, x, True), points)

pairs = [(1, 1), (1, 3), (4, 1), (2, 2), (0.5, 0.5), (0.3, 0.2), (9.9e7, 1e9), (1e8, 1e8), (1e8, 1e12), (3e20, 1e20), (1e12, 0.5), (3, 1e15), (1e-9, 1e6)]
pairs += [*zip(sizes(-2, 3, 15), sizes(-2, 3, 15)), *zip(sizes(-12, 2, 6), sizes(-12, 2, 6)), *zip(sizes(3, 12, 6), sizes(3, 12, 6))]
write("RegularizedBeta", beta_tail, [
    (a, b, x) for a, b in pairs
    for x in around(a / (a + b), (a * b / (a + b + 1))**0.5 / (a + b)) + [(a - 1) / (a + b - 2 or 1), (a + 0.5) / (a + b + 1)]
    + (even(0, 1, 1) + sizes(-100, -1, 1) + [1 - y for y in sizes(-15, -1, 1)] if max(a, b) < 1000 else []) if 0 < x < 1])
