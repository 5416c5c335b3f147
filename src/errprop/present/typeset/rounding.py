"""Rounding for display, in decimal arithmetic so that 2.675 rounds as it reads. Halves go up."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

from errprop.present.typeset.style import style

_WIDE = Context(prec=800)  # every digit between the largest float and the smallest


def decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)))


def at_place(number: float | Decimal, place: int, mode: str = ROUND_HALF_UP) -> Decimal:
    """Rounded to a multiple of 10^place, and never −0."""
    exact = number if isinstance(number, Decimal) else decimal(number)
    rounded = exact.quantize(Decimal(f"1e{place}"), mode, _WIDE)
    return rounded if rounded else rounded.copy_abs()


def to_figures(number: float | Decimal, figures: int, mode: str = ROUND_HALF_UP) -> Decimal:
    exact = number if isinstance(number, Decimal) else decimal(number)
    if not exact:
        return Decimal(0)
    rounded = at_place(exact, exact.adjusted() - figures + 1, mode)
    return at_place(rounded, rounded.adjusted() - figures + 1)  # 0.0996 gives 0.10, not 0.100


def last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def shifted(number: Decimal, exponent: int) -> str:
    """The digits of number / 10^exponent."""
    return f"{number.scaleb(-exponent, _WIDE):f}"


def round_uncertainty(u: float, rule: str) -> Decimal:
    clean = Decimal(f"{u:.12e}")  # so that 0.30000000000000004 is not rounded up to 0.31
    if rule == "up":
        return to_figures(clean, 2, ROUND_UP)
    if rule != "pdg":
        return to_figures(clean, int(rule))
    # The Particle Data Group keeps two figures up to 354, one up to 949, and makes the rest 1000.
    leading = int(clean.scaleb(2 - clean.adjusted()))
    if leading < 355:
        return to_figures(clean, 2)
    return to_figures(clean, 1) if leading < 950 else to_figures(to_figures(clean, 1), 2)


def power_of_ten(largest: Decimal, place: int, *, always: bool = False) -> int:
    """The exponent to take out of numbers this large that end at this place; 0 for none.

    A chosen style of exponent `always` applies to a result. In the working, everyday sizes go without.
    """
    lead = largest.adjusted() if largest else 0
    if not (lead < -3 or (place > 0 and lead >= 5) or lead >= 15 or (always and style().exponents != "auto")):
        return 0
    return lead - lead % 3 if style().exponents == "engineering" else lead


@dataclass(frozen=True)
class Rounded:
    """A value and its uncertainty that end at the same place."""

    value: Decimal
    uncertainty: Decimal | None
    exponent: int


def round_pair(value: float, u: float | None, rule: str) -> Rounded:
    if not u:
        exact = Decimal(f"{value:.14e}").normalize() if value else Decimal(0)
        if len(exact.as_tuple().digits) == 15:
            exact = to_figures(value, 10).normalize()
        return Rounded(exact, None, power_of_ten(exact, last_place(exact) - 5, always=True))
    spread = round_uncertainty(u, rule)
    place = last_place(spread)
    # Drop the noise of the arithmetic first, unless u is so small that those digits are wanted.
    centre = at_place(Decimal(f"{value:.14e}") if u > 1e-11 * abs(value) else value, place)
    return Rounded(centre, spread, power_of_ten(max(centre.copy_abs(), spread), place, always=True))
