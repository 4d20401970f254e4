"""`label`: the disc face, case insert and spines of any disc."""

from dataclasses import dataclass
from pathlib import Path

from discmaker.disc import rules
from discmaker.disc.faults import plain_faults
from discmaker.model.errors import InputError
from discmaker.model.findings import has_errors, summarise
from discmaker.model.results import Result
from discmaker.publishing.label import Label
from discmaker.sources.source import open_disc
from discmaker.support.files import StrPath, check_output, whole_file


@dataclass(frozen=True, kw_only=True)
class LabelResult(Result):
    id: str
    path: Path


def label(
    disc: StrPath, output: StrPath, *, force: bool = False, map: StrPath | None = None
) -> LabelResult:
    """Write a disc's labels as a PDF. A disc that cannot be listed whole gets none."""
    path = Path(output)
    with open_disc(disc, map) as opened:
        check_output(path, opened.paths, overwrite=force)
        wording = Label.of_disc(opened)
        findings = summarise(plain_faults(opened), 0)
        if not wording.totals:
            findings.append(rules.IMAGES("the disc holds no patent documents", path=disc))
        if has_errors(findings):
            raise InputError(*findings)
    data, doubts = wording.pdf()
    with whole_file(path) as file:
        file.write(data)
    return LabelResult(id=wording.identifier, path=path, findings=findings + doubts)
