"""Unit text to a factor and a dimension."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from math import tau

from core.base.errors import InputError, suggestion
from core.units.dimension import Dimension, Power, base
from core.units.factors import FACTORS
from core.units.names import CURRENCIES, UNCLEAR, UNITS, unit_names

_MAX_LENGTH = 60
_MAX_POWER = 12

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−μº", "0123456789--µ°")
_POWER = (
    r"(?:\^|\*\*)?\(-?\d+/[1-9]\d*\)|(?:\^|\*\*)\(-?\d+(?:\.\d+)?\)|(?:\^|\*\*)?-?\d+(?:\.\d+)?"
)
_TOKEN = re.compile(
    rf"\s*(?:(?P<name>[^\s\d*/()^.·⋅×-]+|\)|1(?!\d))(?P<power>{_POWER})?|(?P<sign>[*/(.·⋅×-]))"
)
Factors = list[tuple[str, Power]]


@dataclass(frozen=True)
class Unit:
    """SI = factor * value + offset. Only °C and °F standing alone have an offset."""

    text: str = ""
    factor: float = 1.0
    offset: float = 0.0
    dimension: Dimension = Dimension()  # noqa: RUF009 (frozen)
    turns: bool = False  # counts turns, as rpm does
    currency: str = ""

    def to_si(self, value: float) -> float:
        return value * self.factor + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor


@cache
def _single(name: str) -> Unit:
    if name in CURRENCIES:
        return Unit(name, dimension=base(**{"$": 1}), currency=CURRENCIES[name])
    if name not in UNITS:
        hint = f" {UNCLEAR[name]}" if name in UNCLEAR else suggestion(name, unit_names())
        raise InputError(f"There is no unit '{name}'.{hint}")
    meaning = UNITS[name]
    factor, offset, powers, angle = FACTORS[meaning]
    dimension = Dimension((*powers, 0), angle, cycles=int("hertz" in meaning))
    return Unit(name, factor, offset, dimension, "revolution" in meaning or meaning == "turn")


def tidy(number: float, within: float = 2e-15) -> float:
    """Without the last-digit noise of a conversion: 25.4, not 25.399999999999995."""
    short = float(f"{number:.13g}")
    return short if abs(short - number) <= within * abs(number) else number


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    text = text.strip()
    if text in ("", "-", "1"):
        return Unit(text)
    if len(text) > _MAX_LENGTH:
        raise InputError(f"A unit is at most {_MAX_LENGTH} characters long.")
    factors = factors_of(text)
    if len(factors) == 1 and factors[0][1] == 1:
        return replace(_single(factors[0][0]), text=text)
    if sum(abs(float(power)) for _, power in factors) > 2 * _MAX_POWER:
        raise InputError(f"The powers in '{text}' add up to more than {2 * _MAX_POWER}.")
    unit = Unit(text)
    for name, power in factors:  # within a compound, a degree is a difference
        part = _single(name)
        unit = replace(
            unit,
            factor=unit.factor * part.factor ** float(power),
            dimension=unit.dimension * part.dimension**power,
            turns=unit.turns or (part.turns and power > 0),
            currency=unit.currency or part.currency,
        )
    return unit


def factors_of(text: str) -> Factors:
    """Each name in a unit, with its power."""
    return _workshop(_factors(_tokens(text), text, inner=False))


def _tokens(text: str) -> Iterator[re.Match[str]]:
    plain = re.sub(r"°\s+", "°", text.translate(_RAISED))
    position = 0
    while position < len(plain):
        token = _TOKEN.match(plain, position)
        if token is None:
            raise _unreadable(text)
        yield token
        position = token.end()


def _unreadable(text: str) -> InputError:
    return InputError(f"'{text}' cannot be read as a unit. Write it like N/mm^2 or W/(m*K).")


def _factors(tokens: Iterator[re.Match[str]], text: str, *, inner: bool) -> Factors:
    """Read up to the end, or for an `inner` group up to its closing bracket."""
    factors: Factors = []
    sign, divided = "", False
    for token in tokens:
        if token["sign"] and token["sign"] != "(":
            if sign:
                raise _unreadable(text)
            sign = token["sign"]
            continue
        power = Fraction((token["power"] or "1").strip("^*()"))
        if token["name"] == ")":
            if sign or not inner:
                raise _unreadable(text)
            return [(name, own * power) for name, own in factors]
        if divided and sign != "/":
            raise InputError(f"'{text}' is ambiguous. Bracket what divides, as in W/(m*K).")
        divided = sign == "/"
        found = _factors(tokens, text, inner=True) if token["sign"] else [(token["name"], power)]
        factors += [(name, -own if divided else own) for name, own in found if name != "1"]
        sign = ""
    if sign or inner:
        raise _unreadable(text)
    return factors


def _workshop(factors: Factors) -> Factors:
    """Spellings that mean something else in a workshop than they do letter by letter."""
    if factors == [("min", -1)]:
        return [("rpm", 1)]
    others = [factor for factor in factors if factor not in (("lb", 1), ("lbs", 1), ("oz", 1))]
    torque_or_pressure = len(others) == 1 and others[0] in (("in", 1), ("ft", 1), ("in", -2))
    if len(factors) == 2 and torque_or_pressure:
        return [*others, ("ozf" if ("oz", 1) in factors else "lbf", 1)]
    return factors


def turn_factor(source: Dimension, target: Dimension) -> float:
    """What a rate in SI is multiplied by when it passes between Hz and an angular speed."""
    if source.is_rate and source.cycles == 1 and target.angle == 1:
        return tau
    if source.is_rate and source.angle == 1 and target.cycles == 1:
        return 1 / tau
    return 1.0


def convert(value: float, source: str, target: str) -> float:
    if source == target:
        return value
    old, new = parse_unit(source), parse_unit(target)
    if not old.dimension.fits(new.dimension) or old.currency != new.currency:
        hint = pound_hint(source, target)
        raise InputError(f"Cannot convert {describe(source)} to {describe(target)}.{hint}")
    return tidy(new.from_si(old.to_si(value) * turn_factor(old.dimension, new.dimension)))


def recased(written: str, expected: str) -> str:
    """`expected` where a heading has it in another case, as MPA, and that is no unit itself."""
    if written != expected and written.casefold() == expected.casefold():
        try:
            parse_unit(written)
        except InputError:
            return expected
    return written


def describe(unit: str) -> str:
    return unit or "a plain number"


def pound_hint(*units: str) -> str:
    mass = any(re.search(r"\blbs?\b", unit) for unit in units)
    return " Here lb is a mass; a force is lbf." if mass else ""
