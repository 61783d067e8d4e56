"""What the estimator reaches in a cell's populations, and so which null hypotheses hold there."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.errors import EstimationError, quoted
from plsmga.pls.fit import fit
from plsmga.pls.implied import implied_constructs, implied_indicators
from plsmga.pls.parameters import Parameters, core
from plsmga.pls.signs import mirror, orient
from plsmga.pls.status import Status
from plsmga.simulation.design import Cell
from plsmga.simulation.distributions import ORDINAL, observed_correlations
from plsmga.simulation.tally import TestKey
from plsmga.spec.schema import Spec

# Population values closer than this are equal; the iteration leaves errors of about its tolerance.
SAME = 1e-5


class Truth:
    def __init__(self, spec: Spec, parameters: Parameters, cell: Cell) -> None:
        self.model = model = parameters.model
        self.groups = list(cell.sizes)
        populations = cell.populations.values()
        s = np.stack([observed_correlations(p.correlations, cell.distribution, p.means) for p in populations], axis=-1)
        self._s, self._means = s, np.array([p.means for p in populations])
        self._ordinal = cell.distribution in ORDINAL
        sizes = np.array(list(cell.sizes.values()))
        self.fits = fit(model, s)
        for g in np.flatnonzero(self.fits.status != Status.ok):
            raise EstimationError.of(
                f"The model cannot be fitted to the population of group {quoted(self.groups[g])} in scenario"
                f" {quoted(cell.scenario)} ({Status(self.fits.status[g]).name.replace('_', ' ')}).",
                "PLS needs each construct to be related to a neighbour; give it a path that is not 0, or mode: sum.",
            )
        if spec.model.sign == "construct":
            pooled = fit(model, (s @ sizes / sizes.sum())[..., None])
            self.fits = mirror(model, self.fits, orient(model, self.fits.loadings, sizes, pooled).mirrored)
        self.values: Floats = parameters.values(core(self.fits), np.inf).T
        self._row = {(p.kind, p.label): row for row, p in enumerate(parameters.all)}
        constructs = implied_constructs(model, self.fits, saturated=spec.distance.saturated)
        self._matrices = {"construct": constructs, "indicator": implied_indicators(model, self.fits, constructs, s)}

    def differs(self, key: TestKey) -> bool:
        """Whether the tested thing differs between the groups' populations."""
        test, kind, parameter, *pair = key
        if test == "distance":
            values = self._matrices[str(kind)]
        elif test == "micom" and kind == "compositional":
            weights = self.fits.weights[self.model.blocks[self.model.constructs.index(str(parameter))]]
            values = (weights / np.linalg.norm(weights, axis=0)).T
        elif test == "micom":
            block = self.model.blocks[self.model.constructs.index(str(parameter))]
            values = self._means[:, block]
            if kind == "variance":
                # A score's variance follows its items' correlations, and on a scale with ends their means too.
                correlations = self._s[block, block].reshape(-1, len(self.groups)).T
                values = np.hstack([correlations, values * self._ordinal])
        else:
            values = self.values[:, self._row[str(kind), str(parameter)]]
        chosen = values[[self.groups.index(str(name)) for name in pair]] if pair[0] else values
        return bool((np.ptp(chosen, axis=0) > SAME).any())
