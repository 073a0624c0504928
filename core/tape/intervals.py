"""Interval arithmetic. A range encloses every defined value, and may be wider than the true one."""

from collections.abc import Callable
from math import inf, pi
from typing import Any

import numpy as np

Range = tuple[Any, Any]  # numbers, or an array over boxes; within a sum, (terms, boxes)

ALL = (-inf, inf)


def rising(function: Callable[..., Any], domain: Range = ALL) -> Callable[..., Range]:
    """For a function that never falls in any argument."""

    def over(*args: Range) -> Range:
        low, high = (function(*(np.clip(arg[end], *domain) for arg in args)) for end in (0, 1))
        return low, high

    return over


def even(function: Callable[..., Any]) -> Callable[..., Range]:
    """For a function that rises with the magnitude of each argument."""
    return lambda *args: rising(function)(*map(magnitude, args))


def difference(a: Range, b: Range) -> Range:
    return a[0] - b[1], a[1] - b[0]


def magnitude(a: Range) -> Range:
    return np.maximum(0, np.maximum(a[0], -a[1])), np.maximum(-a[0], a[1])


def product(a: Range, b: Range) -> Range:
    if np.all(a[0] > 0) and np.all(b[0] > 0):  # the usual case in engineering, and far quicker
        return a[0] * b[0], a[1] * b[1]
    corners = [np.where((x == 0) | (y == 0), 0.0, x * y) for x in a for y in b]
    return np.minimum.reduce(corners), np.maximum.reduce(corners)


def reciprocal(a: Range) -> Range:
    low = np.where((a[0] < 0) & (a[1] >= 0), -inf, np.divide(1.0, a[1]))
    return low, np.where((a[0] <= 0) & (a[1] > 0), inf, np.divide(1.0, a[0]))


def power(base: Range, exponent: Range) -> Range:
    number = exponent[0]
    if np.ndim(number) or np.ndim(exponent[1]) or number != exponent[1]:
        size = rising(np.exp)(product(exponent, rising(np.log)(magnitude(base))))
        return np.where(base[0] < 0, -size[1], size[0]), size[1]
    if number < 0:
        return reciprocal(power(base, (-number, -number)))
    if number % 2 == 0:
        base = magnitude(base)
    elif number % 1:
        base = np.maximum(base[0], 0), np.maximum(base[1], 0)
    return np.power(base[0], number), np.power(base[1], number)


def x_log_x(a: Range) -> Range:
    low, high = np.maximum(a[0], 0), np.maximum(a[1], 0)
    least, *ends = (x * np.log(x + (x == 0)) for x in (np.clip(1 / np.e, low, high), low, high))
    return least, np.maximum(*ends)


def sine(a: Range) -> Range:
    def reaches(phase: float) -> Any:
        return np.floor((a[1] - phase) / (2 * pi)) >= np.ceil((a[0] - phase) / (2 * pi))

    ends = np.sin(a[0]), np.sin(a[1])
    low = np.where(reaches(-pi / 2), -1.0, np.minimum(*ends))
    return low, np.where(reaches(pi / 2), 1.0, np.maximum(*ends))


def tangent(a: Range) -> Range:
    no_pole = np.floor(a[0] / pi + 0.5) == np.floor(a[1] / pi + 0.5)
    return _either(no_pole, (np.tan(a[0]), np.tan(a[1])), ALL)


def below(a: Range, b: Range) -> Range:
    """Of the condition a < b. It is sure only by more than rounding."""

    def surely(x: Any, y: Any) -> Any:
        return np.where(y - x > 1e-12 * np.abs(y), 1.0, 0.0)

    return surely(a[1], b[0]), 1.0 - surely(b[1], a[0])


def choice(condition: Range, a: Range, b: Range) -> Range:
    a, b = _either(condition[1] == 0, b, a), _either(condition[0] == 1, a, b)
    return np.minimum(a[0], b[0]), np.maximum(a[1], b[1])


def total(a: Range) -> Range:
    return (a[0].sum(axis=0), a[1].sum(axis=0)) if np.ndim(a[0]) == np.ndim(a[1]) == 2 else ALL


def of_column(column: Range) -> Range:
    return np.fmin.reduce(column[0]), np.fmax.reduce(column[0])


def of_row(row: Range, column: Range) -> Range:
    one = column[0][np.asarray(row[0], np.intp)]
    return _either(row[0] == row[1], (one, one), of_column(column))


def _either(condition: Any, a: Range, b: Range) -> Range:
    return np.where(condition, a[0], b[0]), np.where(condition, a[1], b[1])
