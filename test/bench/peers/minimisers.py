"""Runs SciPy's and NLopt's minimisers on the regressions in a JSON file.

Prints, by minimiser, the least sum of squares and the count of values of each run.
"""
import io
import json
import sys

import nlopt
import numpy
import scipy.optimize

BUDGET = 20000


def with_scipy(method, **options):
    def minimise(f, start):
        scipy.optimize.minimize(f, start, method=method, options=dict(maxfev=BUDGET, **options))
    return minimise


def with_nlopt(algorithm):
    def minimise(f, start):
        nlopt.srand(1)
        search = nlopt.opt(algorithm, len(start))
        search.set_min_objective(lambda b, _: f(b))
        search.set_xtol_rel(1e-8)
        search.set_maxeval(BUDGET)
        try:
            search.optimize(start)
        except (nlopt.RoundoffLimited, RuntimeError):
            pass  # the best value so far counts
    return minimise


def measure(minimise, run):
    y, x = numpy.loadtxt(io.StringIO(run["Table"]), delimiter=",", skiprows=1).T
    model = eval("lambda x, %s: %s" % (", ".join(run["Names"]), run["Model"]), vars(numpy))
    values = []

    def f(b):
        values.append(float(numpy.nan_to_num(((y - model(x, *b)) ** 2).sum(), nan=1e300, posinf=1e300)))
        return values[-1]

    minimise(f, run["Start"])
    return {"value": min(values), "evaluations": len(values), "rounds": len(values)}


numpy.seterr(all="ignore")
with open(sys.argv[1]) as file:
    runs = json.load(file)
print(json.dumps({name: [measure(minimise, run) for run in runs] for name, minimise in {
    "SciPy's Powell": with_scipy("Powell", xtol=1e-8, ftol=1e-10),
    "SciPy's Powell, defaults": with_scipy("Powell"),
    "SciPy's Nelder-Mead": with_scipy("Nelder-Mead", xatol=1e-8, fatol=1e-12),
    "NLopt's BOBYQA": with_nlopt(nlopt.LN_BOBYQA),
    "NLopt's PRAXIS": with_nlopt(nlopt.LN_PRAXIS),
}.items()}))
