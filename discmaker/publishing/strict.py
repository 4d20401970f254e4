"""--strict, and the rules that --allow exempts from it."""

import difflib
import pkgutil
from collections.abc import Collection, Iterable, Iterator
from importlib import import_module

from discmaker.model.errors import USAGE, UsageError
from discmaker.model.findings import Finding, Rule, plural
from discmaker.publishing import rules

_PACKAGES = ("publishing", "intake", "series", "pages", "exchange", "recognition", "disc", "volume")


def refusal(findings: Iterable[Finding], allowed: Collection[str]) -> Finding | None:
    warnings = [f for f in findings if f.severity == "warning" and f.rule not in allowed]
    if not warnings:
        return None
    options = " ".join(f"--allow {name}" for name in sorted({each.rule for each in warnings}))
    return rules.STRICT(
        f"--strict stops the build at {plural(sum(each.count for each in warnings), 'warning')}; "
        f"mend the batch, or accept such warnings from now on with {options}"
    )


def rule_names(given: str | Iterable[str]) -> tuple[str, ...]:
    """Those of --allow. They are kept for good, so a slip is refused."""
    words = ",".join([given] if isinstance(given, str) else given).lower().split(",")
    names = tuple(filter(None, (word.strip(" []") for word in words)))
    for name in names:
        if name not in _known_names():
            near = difflib.get_close_matches(name, list(_known_names()), 1)
            advice = f"is it {near[0]}?" if near else "a warning ends with its rule, in brackets"
            raise UsageError(USAGE(f"--allow: a build has no rule {name!r}; {advice}"))
    return names


def _known_names() -> Iterator[str]:
    """Modules load only until a name is found, and those that hold nothing but rules go first."""
    packages = [import_module(f"discmaker.{each}") for each in _PACKAGES]
    found = (m for p in packages for m in pkgutil.walk_packages(p.__path__, f"{p.__name__}."))
    for name in sorted((each.name for each in found), key=lambda name: not name.endswith(".rules")):
        yield from (x.name for x in vars(import_module(name)).values() if isinstance(x, Rule))
