import re
from pathlib import Path

import pytest

from rotorsim.reproduce.cases import case_files

# Disagreements that the case files explain.
DIFFERING = {"handbook_thrust": 1, "handbook_whirl": 3, "kirk_gunter_film": 1, "raimondi_boyd": 1}


@pytest.mark.slow
@pytest.mark.parametrize("name", case_files())
def test_every_published_value_agrees_or_is_explained(cli, name):
    cases = cli("reproduce", name, "--json", "--no-plot").json["cases"]
    differing = [case for case in cases if case["agrees"] is False]
    if name == "feng_hahn":
        # Only these do not depend on what the paper leaves out.
        assert not [
            case for case in differing if re.search("Table 3, (plain|axial)|most stable", case["name"])
        ]
    else:
        assert len(differing) == DIFFERING.get(name, 0), [case["name"] for case in differing]
    assert all(case["note"] for case in differing)
    assert all((case["published"] is None) == (case["agrees"] is None) for case in cases)
    assert not list(Path().iterdir())


def test_figures_and_text(cli):
    outcome = cli("reproduce", "kirk_gunter_film", "-o", "figures")
    assert "210.38" in outcome.out and "217.27" in outcome.out and "no agreement is claimed" in outcome.out
    assert len(list(Path("figures").glob("*.png"))) == 6
    assert cli("reproduce", "nobody").status == 2
