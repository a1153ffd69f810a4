#!/usr/bin/env python3
"""Writes extremes.csv: each law at the ends of the range of doubles, from its textbook formula in 260 digits.

Run it from this folder; it needs mpmath. A tail is NaN where it is not worked out.
"""
from mpmath import mp, mpf, besseli, erfc, exp, expm1, inf, log, log1p, loggamma, nan, pi, quad, sqrt, workdps

mp.dps = 260
rows = ["law,arguments,x,log_density,log_below,log_above"]
digits = 30
SCALES = [1e-140, 1.0, 1e140]
SHAPES = [1e-5, 0.3, 40.0, 3e3, 9e5, 2e6, 2e7, 1e11, 1e18]


def text(number):
    return repr(float(number)).replace("inf", "Infinity").replace("nan", "NaN")


def add(name, arguments, points, formula):
    """The formula gives the log density, and the logs of both tails if it can."""
    for x in dict.fromkeys(map(float, points)):
        values = (*formula(mpf(x), *map(mpf, arguments)), nan, nan)[:3]
        rows.append(",".join([name, " ".join(map(text, arguments)), text(x), *map(text, values)]))


def from_above(above):
    return log(-expm1(above)), above


def mirrored(tails, flip=True):
    return tails[::-1] if flip else tails


def normal_tails(z):
    beyond = log(erfc(abs(z) / sqrt(2)) / 2) if abs(z) < 1e9 else -z * z / 2 - log(abs(z) * sqrt(2 * pi))
    return mirrored(from_above(beyond), z < 0)


def concave_tails(log_density, at, slope, curvature):
    """Integrates a log-concave density away from its mode, in steps that double from its scale at the point."""
    step, top = (1 if slope < 0 else -1) / (abs(slope) + sqrt(curvature)), log_density(at)
    step = max(min(step, 1), -1)
    ends = [0, 1]
    while log_density(at + step * ends[-1]) > top - 40:
        ends.append(2 * ends[-1])

    def height(u):
        with workdps(digits):
            return exp(log_density(at + step * u) - top)

    with workdps(15):
        area = quad(height, ends, method="gauss-legendre")
    return mirrored(from_above(top + log(area * abs(step))), slope >= 0)


def set_digits(largest):
    global digits
    digits = 30 + int(log(largest + 1, 10))


def gamma(shape, y):
    """The log density of log y, and the tails."""
    set_digits(shape + y)
    constant = loggamma(shape)
    log_density = lambda t: shape * t - exp(t) - constant
    return log_density(log(y)), *concave_tails(log_density, log(y), shape - y, y)


def log_beta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def beta(a, b, odds):
    """The log density of the log odds, and the tails."""
    set_digits(a + b)
    constant, p = log_beta(a, b), odds / (1 + odds)
    log_density = lambda t: a * t - (a + b) * log1p(exp(t)) - constant
    return log_density(log(odds)), *concave_tails(log_density, log(odds), a - (a + b) * p, (a + b) * p / (1 + odds))


def moved(values, log_slope, flip=False):
    return values[0] + log_slope, *mirrored(values[1:], flip)


def log_choose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def about(mean, sd, lowest=0, highest=inf):
    return [x for x in (mean - 9 * sd, mean, mean + 2 * sd, mean + 50 * sd) if lowest < float(x) < highest]


def counts(mean, variance, highest=9e15):
    return [0, 1] + [round(x) for x in about(mean, variance ** 0.5, 0, highest - 1)]


def student(x, mu, tau, k):
    odds = tau * (x - mu) ** 2 / k
    values = beta(mpf(0.5), k / 2, odds)
    return values[0] - log(abs(x - mu)), *mirrored(from_above(values[2] - log(2)), x < mu)


def negative_binomial(x, p, r):
    return log_choose(x + r - 1, x) + r * log(p) + x * log(1 - p), *beta(r, x + 1, p / (1 - p))[1:]


def noncentral_student(x, mu, tau, k):
    """By quadrature over the log of the chi-squared variable."""
    with workdps(45):
        term = lambda t: exp(k / 2 * (t + log(k / 2) - exp(t)) - loggamma(k / 2) + t / 2 - tau * (x * exp(t / 2) - mu) ** 2 / 2)
        return [log(quad(term, [z / sqrt(k) for z in (-40, -8, -3, 0, 3, 8, 40)], method="gauss-legendre") * sqrt(tau / 2 / pi))]


for s in SCALES:
    line = [s * z for z in (-1e6, -37.5, -1e-9, 3, 30, 700)]
    add("dnorm", [0, s ** -2], line, lambda x, m, t: (log(t / 2 / pi) / 2 - t * x * x / 2, *normal_tails(x * sqrt(t))))
    add("dlogis", [0, 1 / s], line, lambda x, m, r: (
        log(r) - r * x - 2 * log1p(exp(-r * x)), -log1p(exp(-r * x)), -log1p(exp(r * x))))
    add("ddexp", [0, 1 / s], line, lambda x, m, r: (log(r / 2) - r * abs(x), *mirrored(from_above(-r * abs(x) - log(2)), x < 0)))
    add("dexp", [1 / s], [s * 1e-100, s, s * 1e100], lambda x, r: (log(r) - r * x, *from_above(-r * x)))
    add("dunif", [0, s], [s * 1e-100, s * 0.999], lambda x, a, b: (-log(b), log(x / b), log(1 - x / b)))
    add("dlnorm", [0, 4], [s, 3 * s], lambda x, m, t: (
        log(t / 2 / pi) / 2 - t * log(x) ** 2 / 2 - log(x), *normal_tails(log(x) * sqrt(t))))
    add("dnormmix", [0, 0, s ** -2, s ** -2 / 4, 1, 1e-200], line, lambda x, m, n, t, u, v, w: [
        log((v * sqrt(t) * exp(-t * x * x / 2) + w * sqrt(u) * exp(-u * x * x / 2)) / (v + w) / sqrt(2 * pi))])
    add("dcat", [s, s * 1e-100], [1, 2], lambda x, a, b: [log((a if x == 1 else b) / (a + b))])
    add("dgamma", [2.5, 1 / s], [s * 1e-100, s, s * 1e5], lambda x, a, r: moved(gamma(a, r * x), -log(x)))
    for k in [1e-5, 2, 100]:
        add("dpar", [k, s], [2 * s, s * 1e100], lambda x, a, c: (log(a / x) + a * log(c / x), *from_above(a * log(c / x))))
        add("dweib", [k, s], [0.5, 2], lambda x, v, r: (log(v * r / x) + v * log(x) - r * x ** v, *from_above(-r * x ** v)))

for k in SHAPES:
    add("dgamma", [k, k], about(1, k ** -0.5) + [1e-30], lambda x, a, r: moved(gamma(a, r * x), -log(x)))
    add("dchisqr", [k], about(k, k ** 0.5), lambda x, n: moved(gamma(n / 2, x / 2), -log(x)))
    add("dinvgamma", [k, k], about(1, k ** -0.5), lambda x, a, s: moved(gamma(a, s / x), -log(x), True))
    add("dgen.gamma", [k, k ** 0.5, 2], about(1, k ** -0.5), lambda x, a, r, b: moved(gamma(a, (r * x) ** b), log(b / x)))
    for a, b in [(k, 3 * k), (2.5, k), (k, 40)]:
        points = about(a / (a + b), (a * b / (a + b + 1)) ** 0.5 / (a + b), 0, 1) + [1e-200, 0.5]
        add("dbeta", [a, b], points, lambda x, a, b: moved(beta(a, b, x / (1 - x)), -log(x * (1 - x))))
        add("df", [a, b], about(1, (2 / a + 2 / b) ** 0.5), lambda x, n, m: moved(beta(n / 2, m / 2, n * x / m), -log(x)))

for k in [1e-200] + SHAPES + [1e60, 1e200]:
    is_tabled = 1e-6 < k < 1e100
    add("dt", [0, 4, k], [-1e-3, 2, -20, 1e30], student if is_tabled else lambda x, m, t, k: [
        log(t / k) / 2 - log_beta(mpf(0.5), k / 2) - (k + 1) / 2 * log1p(t * x * x / k)])
    add("dbetabin", [k, 3 * k, 50], [0, 12, 50], lambda x, a, b, n: [
        log_choose(n, x) + log_beta(x + a, n - x + b) - log_beta(a, b)])
    for mean in [1e-8, 300]:
        points = [0, 1, 300, 340, 5000]
        add("dnegbin of a share", [k, mean, k], points, lambda x, a, b, r: negative_binomial(x, a / (a + b), r) if is_tabled
            else [log_choose(x + r - 1, x) + r * log(a / (a + b)) + x * log(b / (a + b))])
    if is_tabled and 300 / k > 1e-15:
        add("dnegbin", [k / (k + 300), k], [0, 1, 300, 340, 5000], negative_binomial)

for mean in [1e-300, 1e-8, 700, 3e5, 2e11, 1e15]:
    add("dpois", [mean], counts(mean, mean), lambda x, m: (x * log(m) - m - loggamma(x + 1), *mirrored(gamma(x + 1, m)[1:])))
for n in [50, 3e5, 2e11, 1e15]:
    for p in [1e-300, 5 / n, 0.3, 1 - 5 / n]:
        add("dbin", [p, n], counts(n * p, n * p * (1 - p), n), lambda x, p, n: (
            log_choose(n, x) + x * log(p) + (n - x) * log(1 - p), *mirrored(beta(x + 1, n - x, p / (1 - p))[1:])))
for p in [1e-300, 1 - 2 ** -53]:
    add("dbern", [p], [0, 1], lambda x, p: [log(p if x else 1 - p)])
for odds in [1e-100, 1, 1e100]:
    add("dhyper", [1e5, 3e5, 40, odds], [0, 10, 40], lambda x, n, m, s, w: [
        log_choose(n, x) + log_choose(m, s - x) + x * log(w)
        - log(sum(exp(log_choose(n, j) + log_choose(m, s - j)) * w ** j for j in range(41)))])
for k in [40, 2e7, 1e18]:
    add("dnt", [1, 4, k], [-1, 2], noncentral_student)
for centre in [1e-100, 30, 1e7, 1e13]:
    add("dnchisqr", [3, centre], about(3 + centre, (6 + 4 * centre) ** 0.5), lambda x, k, c: [
        -(x + c) / 2 + (k / 4 - 0.5) * log(x / c) + log(besseli(k / 2 - 1, sqrt(c * x)) / 2)])

with open("extremes.csv", "w", encoding="ascii") as file:
    file.write("\n".join(rows) + "\n")
