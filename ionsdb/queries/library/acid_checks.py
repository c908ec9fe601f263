"""Compare the sets that store the same step of a named acid."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.queries.stored.named_acids import step_precedence
from ionsdb.records import Constant

_TOLERANCE = 0.1  # in pKa


def check_acids(constants: Iterable[Constant]) -> Iterator[AuditFinding]:
    """Yield each pKa at zero ionic strength that is far from the default for its step."""
    by_step: dict[tuple[object, ...], list[Constant]] = defaultdict(list)
    for row in constants:
        if row.is_trusted and not row.ionic_strength:
            by_step[row.defines, row.reaction, row.temperature].append(row)
    for rows in by_step.values():
        default, *others = sorted(rows, key=step_precedence)
        for row in others:
            pka, usual = -(row.log_k or 0.0), -(default.log_k or 0.0)
            if abs(pka - usual) > _TOLERANCE:
                message = (
                    f"pKa of {row.defines} ({row.reaction}) is {pka:g} in {row.set_name} and "
                    f"{usual:g} in {default.set_name}."
                )
                subject = f"{row.defines} {row.reaction} {row.set_name}"
                yield AuditFinding("acids", subject, message, [row, default])
