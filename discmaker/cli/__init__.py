"""The command line. It only parses, calls and prints."""

import gc
import glob
import inspect
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from itertools import pairwise
from typing import Annotated, NoReturn

import typer

from discmaker.cli import (
    correct,
    discs,
    exchange,
    grouped_help,
    inventory,
    ocr,
    output,
    publish,
    search,
)
from discmaker.model.errors import OUTPUT, USAGE, WORKER, DiscmakerError, JobError, UsageError
from discmaker.model.text import OCR_MODES
from discmaker.model.version import VERSION
from discmaker.support.cores import collect_rarely
from discmaker.support.files import cause
from discmaker.support.log import stage

_INTERRUPTED, _PIPE_CLOSED = 130, 141

app = typer.Typer(
    name="discmaker",
    cls=grouped_help.Commands,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich would double the time that --help takes
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: tuple[Callable[..., int], ...] = (
    publish.build,
    discs.verify,
    inventory.info,
    discs.ls,
    discs.extract,
    discs.mount,
    discs.convert,
    discs.repair,
    correct.correct,
    publish.index,
    publish.label,
    ocr.ocr,
    search.search,
    search.serve,
    exchange.records,
    exchange.export,
)
_Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Log each stage and its time to standard error.")
]


def _register(command: Callable[..., int]) -> None:
    """Every command gets --verbose."""

    def call(verbose: bool, **arguments: object) -> int:
        with output.logging_stages() if verbose else nullcontext(), stage("in all"):
            return command(**arguments)

    own = inspect.signature(command).parameters.values()
    more = inspect.Parameter(
        "verbose", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=_Verbose
    )
    call.__signature__ = inspect.Signature([*own, more])  # type: ignore[attr-defined]
    call.__annotations__ = command.__annotations__ | {"verbose": _Verbose}
    text = inspect.getdoc(command) or ""
    kind = grouped_help.BuildCommand if command is publish.build else None
    app.command(command.__name__, cls=kind, help=text, short_help=text.partition("\n")[0])(call)


for each in _COMMANDS:
    _register(each)


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Make, verify and rescue CD-ROM images of patent documents that conform to WIPO ST.40.

    Exit status: 0 done, 1 the input or the disc is at fault, 2 wrong usage or the job could not
    run, 3 discs were built but --skip-bad left documents out.
    """
    if version:
        output.say(f"discmaker {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        output.tell(context.get_help())
        raise typer.Exit(UsageError.exit_status)


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and give its exit status."""
    try:
        return int(
            app(list(_spelt_out(arguments)), prog_name="discmaker", standalone_mode=False) or 0
        )
    except DiscmakerError as error:
        failure = error
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        advice = f"see `{context.command_path if context else 'discmaker'} --help`"
        failure = UsageError(USAGE(f"{error.format_message().rstrip('.')}; {advice}"))
    except MemoryError:
        failure = JobError(WORKER("there is not enough memory; try again when there is more"))
    except BrokenPipeError:
        raise
    except OSError as error:
        failure = JobError(OUTPUT(cause(error), path=error.filename))
    output.show_failure(failure, as_json="--json" in arguments)
    return failure.exit_status


def _spelt_out(arguments: Sequence[str]) -> Iterator[str]:
    """Typer has no option whose value may be left out."""
    for word, following in pairwise([*arguments, ""]):
        yield "--ocr=all" if word == "--ocr" and following.lower() not in OCR_MODES else word


def expanded(arguments: Sequence[str]) -> list[str]:
    """The shells of Windows leave `*.pdf` to the program. A query's `pump*` is no file's name."""
    if arguments and arguments[0] == "search":
        return list(arguments)
    words = []
    for before, word in pairwise(["", *arguments]):
        is_pattern = before not in ("--query", "-o", "--output") and not word.startswith("-")
        pattern = word.replace("[", "[[]")  # which Windows takes as it stands
        found = glob.glob(pattern) if is_pattern and {"*", "?"} & set(word) else []  # noqa: PTH207
        words += sorted(found) or [word]
    return words


def main() -> NoReturn:
    # A scheduler's SIGTERM gets the same clean-up as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    output.prepare_streams()
    collect_rarely()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused, and half of NumPy's start
    try:
        status = run(expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:])
        sys.stdout.flush()
    except (KeyboardInterrupt, typer.Abort):
        status = _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _PIPE_CLOSED
    if status == _INTERRUPTED:
        output.tell("Interrupted.")
    gc.freeze()  # spares a last search for garbage
    sys.exit(status)
