"""Writes exact.csv: values from mpmath at 400 bits, each as the nearest double and what that leaves over."""

import math
import random
from pathlib import Path

import mpmath as mp

mp.mp.prec = 400
dice = random.Random(1)


def spread(low, high):
    return math.exp(dice.uniform(math.log(low), math.log(high)))


def signed(low, high):
    return dice.choice([-1, 1]) * spread(low, high)


def power():
    x = dice.choice([spread(1e-30, 1e30), 1 + signed(1e-12, 0.3)])
    return x, signed(1, 700) / math.log(x)


def gamma():
    shape = spread(0.01, 1e4)
    return shape, shape * math.exp(dice.uniform(-4, 3) / math.sqrt(shape + 1))


def beta():
    a, b = spread(0.01, 1e4), spread(0.01, 1e4)
    odds = a / b * math.exp(dice.uniform(-3, 3) * math.sqrt(1 / (a + 1) + 1 / (b + 1)))
    return a, b, odds / (1 + odds)


def beta_cdf(a, b, x):
    if x > a / (a + b):
        return 1 - beta_cdf(b, a, 1 - x)
    return x**a * (1 - x)**b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**7)


def student_cdf(freedom, t):
    tail = beta_cdf(freedom / 2, mp.mpf(0.5), freedom / (freedom + t * t)) / 2
    return tail if t < 0 else 1 - tail


def normal_quantile(share):
    return mp.sqrt(2) * mp.erfinv(2 * share - 1)


def student_quantile(freedom, share):
    return mp.findroot(lambda t: student_cdf(freedom, t) - share, (0.1, 100), solver="bisect", tol=1e-60, maxsteps=300, verify=False)


def angle():
    return (dice.choice([signed(1e-9, 10), signed(1, 1e9), signed(1e9, 1e308), dice.randrange(1, 10**6) * math.pi / 2]),)


FUNCTIONS = {
    "Exp": (mp.exp, lambda: (signed(1e-4, 708),)),
    "Expm1": (mp.expm1, lambda: (signed(1e-17, 708),)),
    "Log": (mp.log, lambda: (dice.choice([spread(1e-320, 1e308), 1 + signed(1e-15, 0.5)]),)),
    "Log1p": (mp.log1p, lambda: (dice.choice([spread(1e-17, 1e9), -spread(1e-17, 1)]),)),
    "Log2": (lambda x: mp.log(x, 2), lambda: (spread(1e-9, 1e9),)),
    "Log10": (mp.log10, lambda: (spread(1e-9, 1e9),)),
    "Pow": (mp.power, power),
    "Sin": (mp.sin, angle),
    "Cos": (mp.cos, angle),
    "Tanh": (mp.tanh, lambda: (signed(1e-9, 25),)),
    "Atanh": (mp.atanh, lambda: (dice.choice([signed(1e-17, 1), 1 - spread(1e-15, 1)]),)),
    "LogGamma": (mp.loggamma, lambda: (dice.choice([spread(1e-9, 1e12), spread(0.1, 30)]),)),
    "NormalCdf": (mp.ncdf, lambda: (signed(0.05, 37),)),
    "NormalQuantile": (normal_quantile, lambda: (dice.choice([spread(1e-60, 0.5), dice.random(), 0.5 + signed(1e-15, 0.1)]),)),
    "GammaCdf": (lambda shape, x: mp.gammainc(shape, 0, x, regularized=True), gamma),
    "BetaCdf": (beta_cdf, beta),
    "StudentCdf": (student_cdf, lambda: (spread(1, 1e4), signed(0.01, 20))),
    "StudentQuantile": (student_quantile, lambda: (spread(1, 1e4), dice.uniform(0.6, 0.995))),
}

lines = ["function,nearest,remainder,arguments"]
for name, (function, choose) in FUNCTIONS.items():
    for _ in range(8 if name == "StudentQuantile" else 32):
        arguments = choose()
        value = function(*map(mp.mpf, arguments))
        lines.append(f"{name},{float(value)!r},{float(value - float(value)):.3e},{' '.join(map(repr, arguments))}")
Path(__file__).with_suffix(".csv").write_text("\n".join(lines) + "\n")
