"""How the program ends: every error, signal and bug becomes a message and an exit code."""

import codecs
import gc
import io
import os
import signal
import sys
import traceback
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from plsmga.errors import EXIT_BUG, EXIT_INTERRUPTED, Diagnostic, PlsmgaError


def run_program(program: Callable[[], object]) -> NoReturn:
    codecs.register_error("plsmga", _spell_out)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, as with 2>&-
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plsmga")
    _hasten_imports()
    code: object = 0
    try:
        with _interruptible():
            program()
    except SystemExit as end:
        code = end.code
    except KeyboardInterrupt:
        code = EXIT_INTERRUPTED
    except PlsmgaError as error:
        print_errors(error.diagnostics)
        code = error.exit_code
    except MemoryError:
        print_errors([Diagnostic("The machine ran out of memory.", "Use fewer --jobs, samples or rows.")])
        code = PlsmgaError.exit_code
    except Exception:
        traceback.print_exc()
        print_errors([Diagnostic("This is a bug in plsmga.", "Please report it with the lines above and the spec.")])
        code = EXIT_BUG
    if code == EXIT_INTERRUPTED:
        print_errors([Diagnostic("Interrupted. No result was left half written.")])
    gc.freeze()  # or the interpreter spends a tenth of a second collecting its libraries as it ends
    sys.exit(code if isinstance(code, int) else int(bool(code)))


@contextmanager
def _interruptible() -> Iterator[None]:
    """Ends in KeyboardInterrupt after a signal, even if a library that was loading raises another error instead."""
    received = []

    def interrupt(number: int, frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    # Being told to stop, as by a CI timeout, cleans up just as Ctrl-C does.
    wanted = [signal.SIGTERM] if signal.getsignal(signal.SIGINT) == signal.SIG_IGN else [signal.SIGTERM, signal.SIGINT]
    before = {number: signal.signal(number, interrupt) for number in wanted}
    try:
        yield
    except Exception as error:
        if received:
            raise KeyboardInterrupt from error
        raise
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _hasten_imports() -> None:
    gc.set_threshold(50_000)  # imports make many objects and little garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # further threads would never get work
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it searches every installed package


def print_errors(findings: Iterable[Diagnostic]) -> None:
    from plsmga.report.formats.terminal import Terminal

    terminal = Terminal(sys.stderr)
    with suppress(PlsmgaError):  # stderr itself is full, so there is nowhere left to say it
        for finding in findings:
            terminal.diagnostic(finding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """For a console that is not UTF-8: ² becomes 2, and what has no plain form its code."""
    assert isinstance(error, UnicodeEncodeError)
    plain = unicodedata.normalize("NFKC", error.object[error.start : error.end]).replace("±", "+-")
    return plain.encode("ascii", "backslashreplace").decode(), error.end
