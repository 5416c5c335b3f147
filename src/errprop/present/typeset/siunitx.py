"""A rounded result for siunitx. The options travel with it, so it looks the same under any preamble."""

from errprop.engine.model.units import Unit
from errprop.present.typeset import numbers, rounding
from errprop.present.typeset.rounding import Rounded
from errprop.present.typeset.style import marked_math, style
from errprop.present.typeset.symbols import unit_symbol

_THIN = r"\,"


def parts(pair: Rounded, unit: Unit, k: float | None) -> tuple[str, str, str, str]:
    """The whole, the value, the uncertainty and the unit."""
    options = "group-digits=none,output-decimal-marker=" + ("{,}" if style().decimal == "comma" else ".")
    exponent = f"e{pair.exponent}" if pair.exponent else ""
    value = rounding.shifted(pair.value, pair.exponent)
    spread = rounding.shifted(pair.uncertainty, pair.exponent) if pair.uncertainty else "0"
    written = unit_symbol(unit).latex
    symbol = written.removeprefix(_THIN)
    concise = numbers.is_concise(k)
    number = rf"{value} \pm {spread} {exponent}".strip() if pair.uncertainty else value + exponent
    command = f"[{options},uncertainty-mode={'compact' if concise else 'separate'}]{{{number}}}"
    if not unit:
        whole = rf"\num{command}"
    elif symbol != written:
        whole = rf"\qty{command}{{{symbol}}}"
    else:  # siunitx would put a space before a degree sign
        whole = marked_math(numbers.written(pair, unit, concise=concise)).latex
    spread += exponent if pair.uncertainty else ""
    value, spread = (rf"\num[{options}]{{{digits}}}" for digits in (value + exponent, spread))
    return whole + marked_math(numbers.factor(k)).latex, value, spread, symbol
