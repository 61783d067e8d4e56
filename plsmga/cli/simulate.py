"""`plsmga simulate`."""

from pathlib import Path
from time import perf_counter

from plsmga.cli.session import Session
from plsmga.report.sections.simulation import simulation_document
from plsmga.simulation.monte_carlo import MonteCarlo
from plsmga.spec.load import load_spec
from plsmga.tables import SIMULATION_TABLES


def simulate_command(session: Session, spec: Path) -> int:
    started, out = perf_counter(), session.folder([spec])
    study = MonteCarlo(load_spec(spec, session.overrides))
    session.check_destination(out, SIMULATION_TABLES, [spec])
    checkpoint = study.checkpoint(out)
    with session.working() as (workers, progress):
        rates = study.run(workers, checkpoint, progress)
    if rates.resumed_runs and not session.quiet:
        session.stderr.prose(f"Resumed after {rates.resumed_runs:,} finished runs.")
    code = session.deliver(out, simulation_document(study.loaded, rates, perf_counter() - started))
    checkpoint.remove()
    return code
