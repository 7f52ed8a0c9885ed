"""A statement across a range. The thresholds behind these are those of tests/independent/short_bearing.py."""

import pytest
from helpers import dimensionless

from rotorsim.reproduce.comparisons import claim_entry


def tried(eccentricities):
    """That the threshold is above its value at eccentricity 0.3. It is, but between there and about 0.56."""
    claim = {
        "text": "it is more stable than at 0.3",
        "across": {"key": "dimensionless.eccentricity", "values": eccentricities},
        "quantity": "stability.threshold_speed",
        "larger": {},
        "than": [{"dimensionless.eccentricity": 0.3}],
        "note": "The curve has a trough.",
    }
    return claim_entry({"name": "case", "source": "source"}, claim, dimensionless(0.1, 2))


@pytest.mark.parametrize(
    ("eccentricities", "agrees", "note"),
    [
        ([0.1, 0.7], True, "It holds at eccentricity 0.1, 0.7."),
        (
            [0.1, 0.5, 0.7],
            False,
            "It holds at eccentricity 0.1, 0.7. It fails at eccentricity 0.5 (2.542 against 2.606). "
            "The curve has a trough.",
        ),
        ([0.8], False, "It fails at eccentricity 0.8 (none against 2.606). The curve has a trough."),
    ],
)
def test_a_claim_must_hold_across_its_range(eccentricities, agrees, note):
    entry = tried(eccentricities)
    assert (entry["agrees"], entry["note"]) == (agrees, note)
