"""The errors that commands raise. Each carries its findings and its exit status."""

from dataclasses import replace
from typing import Self

from discmaker.model.findings import Finding, Rule

USAGE = Rule("usage", "error", None, "An option or setting is missing or wrong.")
OUTPUT = Rule("output", "error", None, "The output cannot be written: full, read-only or taken.")
WORKER = Rule("worker", "error", None, "Memory ran out, or two processes in turn died at one task.")


class DiscmakerError(Exception):
    """A command could not finish. `findings` says why, with any warnings so far."""

    exit_status = 2

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n".join(str(found) for found in self.findings if found.severity == "error")

    def about(self, path: object) -> Self:
        """The same error, with this file named in the findings that name none."""
        return type(self)(
            *(replace(found, path=found.path or str(path)) for found in self.findings)
        )


class InputError(DiscmakerError):
    """The input or the disc is at fault."""

    exit_status = 1


class UsageError(DiscmakerError):
    """An option, a profile or a series' settings are wrong."""


class JobError(DiscmakerError):
    """The job could not run on this machine: a full disk, say."""


class FormatError(Exception):
    """Bytes or text break their format. The caller knows the file, and makes the finding."""
