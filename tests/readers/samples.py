"""One small instance in every format, and plain views of a problem."""

from fractions import Fraction
from itertools import product

WEIGHTS = [120, 35, 2400, 71]
CAPACITY = 2500

SAMPLES = {
    "kplib": "\n4\n2500\n\n19 120\n28 35\n37 2400\n46 71\n",
    "pisinger": "4 2500\r\n19 120\r\n28 35\r\n37 2400\r\n46 71\r\n0 0 1 1\r\n",
    "pisinger-csv": "knapPI_1_4_1\nn 4\nc 2500\nz 83\ntime 0.00\n"
    "1,19,120,0\n2,28,35,0\n3,37,2400,1\n4,46,71,1\n-----\n",
    "jooken": "4\n0 19 120\n1 28 35\n2 37 2400\n3 46 71\n2500\n",
    "opb": "* #variable= 4 #constraint= 1\n* a comment\n+120 x1 +35 x2 +2400 x3 +71 x4 <= 2500;\n",
    "latte": "5 5\n2500 -120 -35 -2400 -71\n1 -1 0 0 0\n1 0 -1 0 0\n1 0 0 -1 0\n1 0 0 0 -1\n"
    "nonnegative 4 1 2 3 4\n",
    "csv": "name,profit,weight\nsaw,19,120\naxe,28,35\ntent,37,2400\nrope,46,71\n",
    "list": "120\n35\n2400\n71\n",
    "json": '{"version": 1, "weights": [120, 35, 2400, 71], "capacity": 2500}\n',
}


def weights_of(reading):
    problem = reading.problem
    return [Fraction(weight, problem.scale) for weight in problem.weights.tolist()]


def enumerated(reading):
    problem = reading.problem
    low, high = problem.interval()
    weights = problem.weights.tolist()
    totals = (
        sum(weight * times for weight, times in zip(weights, choice, strict=True))
        for choice in product(*(range(bound + 1) for bound in problem.bounds.tolist()))
    )
    return sum((low is None or low <= x) and (high is None or x <= high) for x in totals)


def table(*rows):
    return "".join(f"{row}\n" for row in rows)
