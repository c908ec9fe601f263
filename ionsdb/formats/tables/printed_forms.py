"""Headers that print a function of a quantity: -log gamma, pKa, 10^3 Cphi, 1 - phi."""

import math
import re
from typing import NamedTuple

from ionsdb.chem.units import plain, tidy
from ionsdb.errors import InputError
from ionsdb.formats.tables.numbers import Number

_RAISED = re.compile(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MINUS = re.compile(r"- ?(?=[^\W\d]|\(|10\^)")
_FACTOR = re.compile(
    r"\(?(?=[0-9]+[/^])(?P<base>[1-9][0-9]?)"
    r"(?:\^(?:(?P<whole>-?[0-9]{1,2})|[({](?P<top>-?[0-9]{1,2})(?:/(?P<bottom>[1-9]))?[)}]))?"
    r"(?:/(?P<divisor>[1-9][0-9]?))?\)? ?[*×·]? ?(?=[^\W\d])"
)
_P_K = re.compile(r"(?i)p_?K_?(?:a|b|w|d|sp|s)?[0°]?(?![^ (\[])")
_LN_K = re.compile(r"(?i)ln[ _]?(?=k\b|beta\b|β)")
_LOGARITHM = re.compile(r"(?i)(ln|log10|log|lg)(?![ _(]*(?:10|k|beta|β))[ _]?(?:\((.*)\)$|(?=\w))")
_FROM_ONE = re.compile(r"\(?1 ?- ?([^\W\d]\w*)\)?$")
_LESS_ONE = re.compile(r"\(?(phi|φ|ϕ) ?- ?1\)?$")
_LARGEST_EXPONENT = 200


class PrintedForm(NamedTuple):
    """How a column prints its quantity x.

    A cell holds offset + factor * x, or with a `base`, factor * log(x) to that base.
    """

    factor: float = 1.0
    base: float | None = None
    offset: float = 0.0

    def undone(self, number: Number) -> Number:
        """Return the quantity behind a printed number, with its uncertainty to first order."""
        if self == PLAIN:
            return number
        if self == NEGATED:
            return number.negated()
        value, low, high = map(self._quantity, (number.value, number.low, number.high))
        if self.factor < 0:
            low, high = high, low
        spread = self.spread(number.uncertainty, value)
        return number._replace(value=value, low=low, high=high, uncertainty=spread)

    def spread(self, printed: float | None, quantity: float | None) -> float | None:
        """Return the uncertainty of the quantity, from that of the printed number."""
        if printed is None or self.base is None:
            return printed and tidy(printed / abs(self.factor))
        return quantity and tidy(printed / abs(self.factor) * math.log(self.base) * quantity)

    def _quantity(self, printed: float | None) -> float | None:
        if printed is None:
            return None
        inner = (printed - self.offset) / self.factor
        if self.base and abs(inner) > _LARGEST_EXPONENT:
            raise InputError(f"{printed:g} is too large for a logarithm.")
        return tidy(self.base**inner if self.base else inner)


PLAIN = PrintedForm()
NEGATED = PrintedForm(-1.0)


def split_form(header: str) -> tuple[PrintedForm, str]:
    """Return a header's printed form, and the header of the quantity itself."""
    text = plain(_RAISED.sub(lambda raised: f"^{raised[0]}", header)).replace("^^", "^").strip()
    if shifted := _FROM_ONE.match(text):
        return PrintedForm(-1.0, offset=1.0), shifted[1]
    if shifted := _LESS_ONE.match(text):
        return PrintedForm(offset=-1.0), shifted[1]
    factor, base = 1.0, None
    if minus := _MINUS.match(text):
        factor, text = -1.0, text[minus.end() :]
    if times := _FACTOR.match(text):
        power = int(times["whole"] or times["top"] or 1) / int(times["bottom"] or 1)
        factor *= int(times["base"]) ** power / int(times["divisor"] or 1)
        text = text[times.end() :]
    if prefix := _P_K.match(text):
        factor, text = -factor, f"log K{text[prefix.end() :]}"
    elif prefix := _LN_K.match(text):
        factor, text = factor * math.log(10), f"log {text[prefix.end() :]}"
    elif prefix := _LOGARITHM.match(text):
        base = math.e if prefix[1].lower() == "ln" else 10.0
        text = prefix[2] or text[prefix.end() :]
    form = PrintedForm(factor, base)
    if form == NEGATED and minus and not prefix:
        return form, header.strip()[1:].strip()  # with its unit as it was written
    return (form, text) if form != PLAIN or prefix else (PLAIN, header)
