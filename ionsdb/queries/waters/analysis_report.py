"""Collect the computed columns of a chunk of water analyses, and the doubts about each row."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array, ColumnArray, Indices, Rows
from ionsdb.models.validity import Finding


@dataclass
class Report:
    """The results for a chunk of samples.

    `remarks` and `faults` map a sentence to the groups of rows that it is true of. A remark goes
    into the column `quality`, and a fault makes its row a bad one.
    """

    count: int
    columns: dict[str, Array] = field(default_factory=dict)
    remarks: dict[str, list[Rows]] = field(default_factory=lambda: defaultdict(list))
    faults: dict[str, list[Indices]] = field(default_factory=lambda: defaultdict(list))
    findings: dict[Finding, None] = field(default_factory=dict)  # without their points

    def column(self, name: str, dtype: type = float) -> Array:
        """Return the column with this name, which starts out empty."""
        if name not in self.columns:
            self.columns[name] = np.full(self.count, np.nan if dtype is float else None, dtype)
        return self.columns[name]

    def remark(self, text: str, rows: Rows) -> None:
        """Note that a remark is true of these rows."""
        self.remarks[text].append(rows)

    def quality(self) -> ColumnArray:
        """Return the remarks on each row joined into one text, or None where there are none."""
        texts = np.full(self.count, "", dtype=object)
        for remark, groups in self.remarks.items():
            is_true = np.full(self.count, False)
            for rows in groups:
                is_true[rows] = True
            if is_true.any():
                longer = {text: f"{text}; {remark}" if text else remark for text in set(texts)}
                texts[is_true] = [longer[text] for text in texts[is_true]]
        texts[texts == ""] = None
        return texts
