"""Findings, and the named rules that they are reported under."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from sys import intern
from typing import Any, Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One thing wrong or doubtful, and where it is."""

    severity: Severity
    rule: str
    message: str
    path: str | None = None
    document: str | None = None
    page: int | None = None
    sector: int | None = None
    paragraph: str | None = None
    count: int = 1  # more than 1 when this finding stands for others like it

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        place = [self.path, self.document]
        if self.page is not None:
            place.append(f"page {self.page}")
        if self.sector is not None:
            place.append(f"sector {self.sector}")
        where = ", ".join(filter(None, place))
        return f"{where}: {self.message}" if where else self.message


@dataclass(frozen=True)
class Rule:
    """A check's stable name. Calling a rule makes a finding under it."""

    name: str
    severity: Severity
    paragraph: str | None
    summary: str  # what is wrong when the rule is reported, for the manual

    def __call__(
        self,
        message: str,
        *,
        path: object = None,
        document: object = None,
        page: int | None = None,
        sector: int | None = None,
    ) -> Finding:
        return Finding(
            severity=self.severity,
            rule=self.name,
            message=intern(message),  # a batch may have the same one for each document
            path=None if path is None else str(path),
            document=None if document is None else intern(str(document)),
            page=page,
            sector=sector,
            paragraph=self.paragraph,
        )


def softened(finding: Finding) -> Finding:
    """An error as a warning, for a command that works round it."""
    return replace(finding, severity="warning") if finding.severity == "error" else finding


def by_severity(findings: Iterable[Finding], reverse: bool = False) -> list[Finding]:
    """Notes, then warnings, then errors."""
    order = ("note", "warning", "error")
    return sorted(findings, key=lambda each: order.index(each.severity), reverse=reverse)


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def summarise(findings: Iterable[Finding], keep: int = 20) -> list[Finding]:
    """Keep the first findings of each rule, and count the rest in one more."""
    kept: list[Finding] = []
    seen: Counter[str] = Counter()
    first_dropped: dict[str, Finding] = {}
    for finding in findings:
        seen[finding.rule] += 1
        if seen[finding.rule] <= keep:
            kept.append(finding)
        else:
            first_dropped.setdefault(finding.rule, finding)
    for rule, finding in first_dropped.items():
        rest = seen[rule] - keep
        more = f"{finding.message} (and {rest - 1:,} more like it)"
        kept.append(finding if rest == 1 else replace(finding, message=more, count=rest))
    return kept


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(items: Sequence[object], most: int = 10) -> str:
    """List the first few items for a message, and count the others."""
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def as_ranges(numbers: Iterable[int]) -> str:
    """Write 1, 2, 3, 7 as `1-3, 7`."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """`page 3`, or `pages 1-3, 7`."""
    return f"{noun}{'s' if len(numbers) > 1 else ''} {as_ranges(numbers)}"
