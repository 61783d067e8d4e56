"""Too few clusters, and clusters of unlike sizes."""

import numpy as np
import pytest
from helpers.planned import of_survey
from support import survey

from plsmga.analyses.invariance.findings import UnlikeParts
from plsmga.analyses.sample.caveats import FewUnits


def test_under_30_clusters_are_few():
    frame = survey().assign(team=[*np.arange(60) % 30, *(100 + np.arange(80) % 29)])
    assert of_survey(frame, data={"id": "team"}) == [FewUnits(("b",), 30)]
    assert of_survey(survey({"a": 29, "b": 29}), only=FewUnits) == []


def test_an_effective_size_under_30_is_few_too():
    """Kish's (Σw)²/Σw² is 65²/95 = 44.5 in a, and 99²/479 = 20.5 in b."""
    frame = survey().assign(w=1)
    frame.loc[[0, 60], "w"] = 6, 20
    assert of_survey(frame, data={"weight": "w"}) == [FewUnits(("b",), 30)]


@pytest.mark.parametrize(
    ("rows", "first_team", "test", "warned"),
    [(181, 0, "micom", True), (180, 0, "micom", False), (181, 100, "micom", False), (181, 0, "jackknife", False)],
)
def test_micom_with_shared_clusters_that_have_over_three_times_the_rows_in_one_group(rows, first_team, test, warned):
    frame = survey({"a": rows, "b": 80}).assign(team=[*np.arange(rows) % 30, *(first_team + np.arange(80) % 40)])
    expected = [UnlikeParts(("a", "b"))] * warned
    assert of_survey(frame, data={"id": "team"}, tests=[test], only=UnlikeParts) == expected
