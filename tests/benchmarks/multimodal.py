"""Published problems with several valleys, which show when Auto stops too soon.

`PROBLEMS` maps each name to a function that makes the problem, with its published optimum.
"""

from functools import partial
from itertools import combinations

from tests.support import problem

PROBLEMS = {}
BINARY = {"min": 0, "max": 1, "type": "integer"}


def add(name, best, source, ranges, cost, limits=()):
    variables = {f"x{i}": entry for i, entry in enumerate(ranges, 1)}
    reference = {"objective": best, "source": source}
    PROBLEMS[name] = partial(problem, variables, cost, limits, reference=reference)


def total(term, *columns):
    return "(" + " + ".join(term.format(*row) for row in zip(*columns, strict=True)) + ")"


def upto(n):
    return range(1, n + 1)


# fmt: off
CEC = "Liang et al. 2006"
add("g01", -15, CEC, [(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)],
    f"5*{total('x{0} - x{0}^2', upto(4))} - {total('x{}', range(5, 14))}",
    ["2*x1 + 2*x2 + x10 + x11 <= 10", "2*x1 + 2*x3 + x10 + x12 <= 10",
     "2*x2 + 2*x3 + x11 + x12 <= 10", "x10 <= 8*x1", "x11 <= 8*x2", "x12 <= 8*x3",
     "x10 <= 2*x4 + x5", "x11 <= 2*x6 + x7", "x12 <= 2*x8 + x9"])
add("g03", -1, CEC, [(0, 1)] * 10, "-1e5*" + "*".join(f"x{i}" for i in upto(10)),
    [total("x{}^2", upto(10)) + " == 1"])
add("g05", 5126.4981096, CEC, [(0, 1200)] * 2 + [(-0.55, 0.55)] * 2,
    "3*x1 + 1e-6*x1^3 + 2*x2 + 2e-6/3*x2^3",
    ["x3 - x4 <= 0.55", "x4 - x3 <= 0.55",
     "1000*sin(-x3 - 0.25) + 1000*sin(-x4 - 0.25) + 894.8 == x1",
     "1000*sin(x3 - 0.25) + 1000*sin(x3 - x4 - 0.25) + 894.8 == x2",
     "1000*sin(x4 - 0.25) + 1000*sin(x4 - x3 - 0.25) == -1294.8"])
add("g10", 7049.24802053, CEC, [(100, 1e4)] + [(1e3, 1e4)] * 2 + [(10, 1e3)] * 5, "x1 + x2 + x3",
    ["0.0025*(x4 + x6) <= 1", "0.0025*(x5 + x7 - x4) <= 1", "0.01*(x8 - x5) <= 1",
     "833.33252*x4 + 100*x1 - 83333.333 <= x1*x6", "1250*x5 + x2*x4 - 1250*x4 <= x2*x7",
     "1250000 + x3*x5 - 2500*x5 <= x3*x8"])
add("g13", 0.0539498478, CEC, [(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3, "exp(x1*x2*x3*x4*x5)",
    [total("x{}^2", upto(5)) + " == 10", "x2*x3 == 5*x4*x5", "x1^3 + x2^3 == -1"])
add("g14", -47.7610908594, CEC, [(1e-9, 10)] * 10,
    total("x{0}*({1} + ln(x{0}/" + total("x{}", upto(10)) + "))", upto(10),
          (-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179)),
    ["x1 + 2*x2 + 2*x3 + x6 + x10 == 2", "x4 + 2*x5 + x6 + x7 == 1",
     "x3 + x7 + x8 + 2*x9 + x10 == 1"])
add("g18", -0.866025403784, CEC, [(-10, 10)] * 8 + [(0, 20)],
    "-0.5*(x1*x4 - x2*x3 + x3*x9 - x5*x9 + x5*x8 - x6*x7)",
    ["x3^2 + x4^2 <= 1", "x9^2 <= 1", "x5^2 + x6^2 <= 1", "x1^2 + (x2 - x9)^2 <= 1",
     "(x1 - x5)^2 + (x2 - x6)^2 <= 1", "(x1 - x7)^2 + (x2 - x8)^2 <= 1",
     "(x3 - x5)^2 + (x4 - x6)^2 <= 1", "(x3 - x7)^2 + (x4 - x8)^2 <= 1",
     "x7^2 + (x8 - x9)^2 <= 1", "x2*x3 <= x1*x4", "x3*x9 >= 0", "x5*x9 <= 0", "x6*x7 <= x5*x8"])
add("g21", 193.7881988, CEC,
    [(0, 1000), (0, 40), (0, 40), (100, 300), (6.3, 6.7), (5.9, 6.4), (4.5, 6.25)], "x1",
    ["35*x2^0.6 + 35*x3^0.6 <= x1",
     "-300*x3 + 7500*x5 - 7500*x6 - 25*x4*x5 + 25*x4*x6 + x3*x4 == 0",
     "100*x2 + 155.365*x4 + 2500*x7 - x2*x4 - 25*x4*x7 == 15536.5",
     "x5 == ln(900 - x4)", "x6 == ln(x4 + 300)", "x7 == ln(700 - 2*x4)"])

add("haverly", -400, "Haverly 1978", [(0, 100), (0, 200)] + [(0, 100)] * 5 + [(0, 200), (0, 100)],
    "6*x3 + 16*x4 + 10*(x5 + x6) - 9*x1 - 15*x2",
    ["x7 + x8 == x3 + x4", "x1 == x5 + x7", "x2 == x6 + x8", "x9*(x7 + x8) == 3*x3 + x4",
     "x9*x7 + 2*x5 <= 2.5*x1", "x9*x8 + 2*x6 <= 1.5*x2"])
add("kocis", 7.66718007, "Kocis and Grossmann 1988", [(0, 10)] * 2 + [BINARY] * 3,
    "2*x1 + 3*x2 + 1.5*x3 + 2*x4 - 0.5*x5",
    ["x1^2 + x3 == 1.25", "x2^1.5 + 1.5*x4 == 3", "x1 + x3 <= 1.6", "1.333*x2 + x4 <= 3",
     "x5 <= x3 + x4"])
add("yuan", 4.5795824, "Yuan et al. 1988", [(0, 100)] * 3 + [BINARY] * 4,
    "(1 - x4)^2 + (2 - x5)^2 + (1 - x6)^2 - ln(1 + x7) + (1 - x1)^2 + (2 - x2)^2 + (3 - x3)^2",
    ["x1 + x2 + x3 + x4 + x5 + x6 <= 5", "x6^2 + x1^2 + x2^2 + x3^2 <= 5.5", "x1 + x4 <= 1.2",
     "x2 + x5 <= 1.8", "x3 + x6 <= 2.5", "x1 + x7 <= 1.2", "x5^2 + x2^2 <= 1.64",
     "x6^2 + x3^2 <= 4.25", "x5^2 + x3^2 <= 4.64"])
add("batch-plant", 38499.4651, "Grossmann and Sargent 1979",
    [{"min": 1, "max": 3, "type": "integer"}] * 3 + [(250, 2500)] * 3
    + [(20 / 3, 20), (16 / 3, 16), (40, 700), (10, 450)],
    "250*(x1*x4^0.6 + x2*x5^0.6 + x3*x6^0.6)",
    ["40000*x7/x9 + 20000*x8/x10 <= 6000",
     *(f"x{4 + j} >= {size}*x{9 + i}" for i, row in enumerate(((2, 3, 4), (4, 6, 3)))
       for j, size in enumerate(row)),
     *(f"x{1 + j}*x{7 + i} >= {hours}" for i, row in enumerate(((8, 20, 8), (16, 4, 4)))
       for j, hours in enumerate(row))])

HANDBOOK = "Floudas et al. 1999"
add("concave-knapsack", -17, HANDBOOK, [(0, 1)] * 5,
    total("{1}*x{0} - 50*x{0}^2", upto(5), (42, 44, 45, 47, 47.5)),
    ["20*x1 + 12*x2 + 11*x3 + 7*x4 + 4*x5 <= 40"])
add("hesse", -310, HANDBOOK, [(0, 6), (0, 6), (1, 5), (0, 6), (1, 5), (0, 10)],
    "-25*(x1 - 2)^2 - (x2 - 2)^2 - (x3 - 1)^2 - (x4 - 4)^2 - (x5 - 1)^2 - (x6 - 4)^2",
    ["(x3 - 3)^2 + x4 >= 4", "(x5 - 3)^2 + x6 >= 4", "x1 - 3*x2 <= 2", "x2 - x1 <= 2",
     "x1 + x2 <= 6", "x1 + x2 >= 2"])
add("concave-ten", -39, HANDBOOK, [(0, 1)] * 10,
    total("{1}*x{0} - 50*x{0}^2", upto(10), (48, 42, 48, 45, 44, 41, 47, 42, 45, 46)),
    [total("{1}*x{0}", upto(10), row) + f" <= {most}" for *row, most in (
        (-2, -6, -1, 0, -3, -3, -2, -6, -2, -2, -4), (6, -5, 8, -3, 0, 1, 3, 8, 9, -3, 22),
        (-5, 6, 5, 3, 8, -8, 9, 2, 0, -9, -6), (9, 5, 0, -9, 1, -8, 3, -9, -9, -3, -23),
        (-8, 7, -4, -5, -9, 1, -7, -1, 3, -2, -12))])
add("six-points-in-a-square", -13 / 36, "Graham 1963", [(0, 1)] * 13, "-x13",
    [f"(x{i} - x{j})^2 + (x{i + 6} - x{j + 6})^2 >= x13" for i, j in combinations(upto(6), 2)])

DIXON = "Dixon and Szegő 1978"
WELLS = ((4, 4, 4, 4, 0.1), (1, 1, 1, 1, 0.2), (8, 8, 8, 8, 0.2), (6, 6, 6, 6, 0.4),
         (3, 7, 3, 7, 0.4), (2, 9, 2, 9, 0.6), (5, 5, 3, 3, 0.3), (8, 1, 8, 1, 0.7),
         (6, 2, 6, 2, 0.5), (7, 3.6, 7, 3.6, 0.5))
add("shekel", -10.5364098, DIXON, [(0, 10)] * 4,
    " ".join(f"- 1/({total('(x{} - {})^2', upto(4), at)} + {c})" for *at, c in WELLS))
add("hartmann", -3.32236801, DIXON, [(0, 1)] * 6,
    " ".join(f"- {c}*exp(-{total('{1}*(x{0} - {2}e-4)^2', upto(6), a, p)})" for c, a, p in (
        (1, (10, 3, 17, 3.5, 1.7, 8), (1312, 1696, 5569, 124, 8283, 5886)),
        (1.2, (0.05, 10, 17, 0.1, 8, 14), (2329, 4135, 8307, 3736, 1004, 9991)),
        (3, (3, 3.5, 1.7, 10, 17, 8), (2348, 1451, 3522, 2883, 3047, 6650)),
        (3.2, (17, 8, 0.05, 10, 0.1, 14), (4047, 8828, 8732, 5743, 1091, 381)))))
add("goldstein-price", 3, DIXON, [(-2, 2)] * 2,
    "(1 + (x1 + x2 + 1)^2*(19 - 14*x1 + 3*x1^2 - 14*x2 + 6*x1*x2 + 3*x2^2))"
    "*(30 + (2*x1 - 3*x2)^2*(18 - 32*x1 + 12*x1^2 + 48*x2 - 36*x1*x2 + 27*x2^2))")

SURVEY = "Jamil and Yang 2013"
add("shubert", -186.7309088, SURVEY, [(-10, 10)] * 2,
    "*".join(total("{0}*cos(({0} + 1)*" + x + " + {0})", upto(5)) for x in ("x1", "x2")))
add("eggholder", -959.6406627, SURVEY, [(-512, 512)] * 2,
    "-(x2 + 47)*sin(sqrt(abs(x2 + x1/2 + 47))) - x1*sin(sqrt(abs(x1 - x2 - 47)))")
add("michalewicz", -4.6876582, SURVEY, [(0, 3.14159)] * 5,
    "-" + total("sin(x{0})*sin({0}*x{0}^2/pi)^20", upto(5)))
add("schwefel", -8 * 418.9828873, SURVEY, [(-500, 500)] * 8,
    "-" + total("x{0}*sin(sqrt(abs(x{0})))", upto(8)))
add("styblinski-tang", -391.661657, SURVEY, [(-5, 5)] * 10,
    total("x{0}^4 - 16*x{0}^2 + 5*x{0}", upto(10)) + "/2")
add("easom", -1, SURVEY, [(-100, 100)] * 2,
    "-cos(x1)*cos(x2)*exp(-(x1 - pi)^2 - (x2 - pi)^2)")
add("trefethen", -3.30686865, "Trefethen 2002", [(-1, 1)] * 2,
    "exp(sin(50*x1)) + sin(60*exp(x2)) + sin(70*sin(x1)) + sin(sin(80*x2))"
    " - sin(10*(x1 + x2)) + (x1^2 + x2^2)/4")
# fmt: on
