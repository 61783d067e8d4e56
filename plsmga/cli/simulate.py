"""`plsmga simulate`."""

from pathlib import Path
from time import perf_counter

from plsmga.cli.session import Session
from plsmga.report.of_simulation import simulation_document
from plsmga.simulation.monte_carlo import MonteCarlo
from plsmga.spec.load import load_spec
from plsmga.store.catalogue import SIMULATION_TABLES, tables_of


def simulate_command(session: Session, spec: Path) -> int:
    started, out = perf_counter(), session.folder([spec])
    simulation = MonteCarlo(load_spec(spec, session.overrides, tables_of=tables_of))
    session.check_destination(out, [cls.table for cls in SIMULATION_TABLES], [spec])
    checkpoint = simulation.checkpoint(out)
    with session.working() as (workers, progress):
        rates = simulation.run(workers, checkpoint, progress)
    if rates.resumed_runs and not session.quiet:
        session.stderr.prose(f"Resumed after {rates.resumed_runs:,} finished runs.")
    code = session.deliver(out, simulation_document(simulation.loaded, rates, perf_counter() - started))
    checkpoint.remove()
    return code
