"""The commands and their options. Each imports its work only when called, so --help is quick."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import plsmga
from plsmga.cli.exits import run_program
from plsmga.store.names import REPORTS


def _examples(*commands: str) -> str:
    return "Examples:\n\n\b\n" + "\n".join(f"  plsmga {command}" for command in commands)


app = typer.Typer(
    help="Multigroup analysis for PLS path modeling (PLS-SEM): from a YAML spec to tables.",
    epilog=_examples(
        "example first", "run first/loyalty.yaml --report html", "init survey.csv --group country --out spec.yaml"
    )
    + "\n\nExit codes: 0 done, 1 a check failed or diff found a difference, 2 bad usage, spec or data,"
    " 3 the model cannot be estimated, 70 a bug, 130 interrupted.",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


if TYPE_CHECKING:
    Report = StrEnum
else:
    Report = StrEnum("Report", REPORTS)

# Hidden, or the help would list it with its Python type.
Specs = Annotated[list[Path], Argument(metavar="SPEC", hidden=True, readable=False)]
Out = Annotated[Path | None, Option(metavar="DIR", help="The result folder. [default: results/<spec name>]")]
Data = Annotated[
    list[str] | None, Option(metavar="PATH", help="Replaces the spec's data file. May repeat, or be a quoted glob.")
]
Seed = Annotated[int | None, Option(metavar="N", help="Replaces the spec's seed.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Replaces a value of the spec; VALUE is YAML. May repeat."),
]
Jobs = Annotated[
    int | None,
    Option(metavar="N", min=1, max=1024, help="Worker processes; never changes a result. [default: all cores]"),
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Runs on this Dask cluster; never changes a result.")]
Reports = Annotated[
    list[Report] | None,
    Option("--report", metavar="FORMAT", help=f"Also writes a report: {', '.join(REPORTS)}. May repeat."),
]
Json = Annotated[bool, Option("--json", help="Prints one JSON document instead of tables.")]
Junit = Annotated[Path | None, Option(metavar="FILE", help="Writes the checks as JUnit XML.", readable=False)]
Depfile = Annotated[
    Path | None, Option(metavar="FILE", help="Writes the inputs as make prerequisites of run.json.", readable=False)
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Prints only warnings and errors.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"plsmga {plsmga.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    pass


@app.command(
    epilog=_examples(
        "run spec.yaml",
        "run spec.yaml --set bootstrap.samples=999 --report html",
        'run spec.yaml --data "waves/*.csv" --out results/waves',
    )
)
def run(
    specs: Specs,
    out: Out = None,
    data: Data = None,
    seed: Seed = None,
    assignments: Set = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    reports: Reports = None,
    json: Json = False,
    junit: Junit = None,
    depfile: Depfile = None,
    quiet: Quiet = False,
    full: Annotated[bool, Option("--full", help="Prints every table and the methods paragraph.")] = False,
) -> None:
    """Run the analysis in SPEC, a YAML file, and write its tables. Several specs make a batch."""
    from plsmga.cli.run import run_command
    from plsmga.cli.session import Session

    formats = [*map(str, reports or [])]
    session = Session(out, seed, assignments or [], jobs, scheduler, formats, json, junit, depfile, quiet, full)
    raise typer.Exit(session.carry_out(lambda: run_command(session, specs, data or [])))


@app.command(epilog=_examples("validate spec.yaml", 'validate spec.yaml --data "waves/*.csv"'))
def validate(specs: Specs, data: Data = None, seed: Seed = None, assignments: Set = None, jobs: Jobs = None) -> None:
    """Check each SPEC and its data, and estimate the run's time."""
    from plsmga.cli.session import Session
    from plsmga.cli.validate import validate_command

    raise typer.Exit(validate_command(Session(seed=seed, assignments=assignments or [], jobs=jobs), specs, data or []))


@app.command(epilog=_examples("simulate study.yaml --report html", "simulate study.yaml --set simulation.runs=1000"))
def simulate(
    spec: Annotated[Path, Argument(metavar="SPEC", help="A YAML spec with a simulation section.", readable=False)],
    out: Out = None,
    seed: Seed = None,
    assignments: Set = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    reports: Reports = None,
    json: Json = False,
    junit: Junit = None,
    depfile: Depfile = None,
    quiet: Quiet = False,
) -> None:
    """Run a Monte Carlo study or power analysis. An interrupted one resumes."""
    from plsmga.cli.session import Session
    from plsmga.cli.simulate import simulate_command

    formats = [*map(str, reports or [])]
    session = Session(out, seed, assignments or [], jobs, scheduler, formats, json, junit, depfile, quiet)
    raise typer.Exit(session.carry_out(lambda: simulate_command(session, spec)))


@app.command(epilog=_examples("example first", "run first/loyalty.yaml"))
def example(folder: Annotated[Path, Argument(metavar="DIR", help="Made if it does not exist.")]) -> None:
    """Copy a working spec and its simulated data into DIR."""
    from plsmga.cli.example import example_command

    example_command(folder)


@app.command(epilog=_examples("init survey.csv --group country --out spec.yaml"))
def init(
    data: Annotated[Path, Argument(metavar="DATA", help="A data file.", readable=False)],
    group: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN",
            help="The column that holds each row's group, or a unique part of its question. Repeat it to compare by"
            " each of several.",
        ),
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Writes the spec there, never over a file.")] = None,
) -> None:
    """Print or write a starter spec. Constructs are guessed from grids and column prefixes."""
    from plsmga.cli.init import write_starter
    from plsmga.data.starter_spec import starter_spec

    if out:
        write_starter(data, group, out)
    else:
        _print_file(starter_spec(data, group, data.as_posix()))


@app.command(epilog=_examples("diff results/before results/after --tolerance 0.001"))
def diff(
    old: Annotated[Path, Argument(metavar="OLD", help="A result folder.")],
    new: Annotated[Path, Argument(metavar="NEW", help="The result folder to compare with it.")],
    tolerance: Annotated[
        float, Option(metavar="X", min=0, help="Numbers this close are the same. A flipped decision always counts.")
    ] = 1e-9,
    everything: Annotated[bool, Option("--all", help="List every difference, not the largest of each table.")] = False,
) -> None:
    """Compare two result folders. Says which values moved and which decisions flipped."""
    from plsmga.cli.diff import diff_command

    raise typer.Exit(diff_command(old, new, tolerance, everything=everything))


@app.command(epilog=_examples("schema > plsmga.schema.json"))
def schema() -> None:
    """Print the spec's JSON Schema, for completion in editors."""
    import json

    from plsmga.spec.schema import json_schema

    _print_file(json.dumps(json_schema(), indent=2) + "\n")


def _print_file(text: str) -> None:
    """Prints text that is meant to be saved: redirected, it is UTF-8 whatever the console's encoding."""
    import io
    import sys

    from plsmga.report.formats.terminal import Terminal

    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    Terminal(sys.stdout).write(text)


def main() -> None:
    # On Windows, Typer would expand even a quoted pattern. The commands expand their own.
    run_program(lambda: app(prog_name="plsmga", windows_expand_args=False))
