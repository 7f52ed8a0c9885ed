import math

import pytest

from rotorsim.inputs import units
from rotorsim.inputs.units import ANGLE, FORCE, LENGTH, MASS, SPEED, TEMPERATURE, UNBALANCE, VISCOSITY

# The definitions of the inch, the pound and standard gravity.
INCH, POUND = 0.0254, 0.45359237
LBF = POUND * 9.80665


@pytest.mark.parametrize(
    ("kind", "expected", "spellings"),
    [
        (
            SPEED,
            40 * math.pi,
            "1200 rpm|1200RPM|20 Hz|20 rps|1200 r/min|1200 1/min|1200 min⁻¹|20 rev/s|1.2 krpm",
        ),
        (SPEED, -20.0, "-20 rad/s|−20 rad/sec"),
        (SPEED, 20000 * math.pi, "10 kHz|600 000 rpm|600,000.0 rpm|600.000,0 rpm"),
        (LENGTH, 0.002 * INCH, '2 mil|2 mils|2 thou|0.002"|.002 in|0.002 IN|0,002 inch|2e-3 inches'),
        (LENGTH, 75e-6, "75 µm|75 μm|75 um|75 microns|0,075 mm|75e-6|75\xa0µm"),
        (LENGTH, 2.25 * INCH, "2 1/4 in|2-1/4 in|9/4 in|2¼ in"),
        (FORCE, 300 * LBF, "300 lbf|300 lb|300 lbs|0.3 kip"),
        (MASS, 30 * POUND, "30 lb|30 lbm|480 oz"),
        (VISCOSITY, 2e-6 * LBF / INCH**2, "2 microreyn|2 µreyn|2e-6 reyn|2e-6 lbf s/in^2|2e-6 lb·s/in²"),
        (VISCOSITY, 0.02, "20 cP|20 mPa·s|0.02 Pa.s|0.02 Pas|0.02 N-s/m^2|0.02 Ns/m2|0.02 kg/(m s)|0.2 P"),
        (UNBALANCE, 2e-4, "20 g.cm|200 g mm|200 gmm|2e-4 kg*m"),
        (UNBALANCE, POUND / 16 * INCH, "1 oz-in|1 oz in"),
        (TEMPERATURE, 373.15, "212 °F|212 F|100 degC|100°C|100 deg C|373.15 K"),
        (ANGLE, math.pi / 2, "90°|90 deg|90 degrees|0.25 rev"),
    ],
)
def test_quantities_as_people_type_them(kind, expected, spellings):
    for typed in spellings.split("|"):
        assert units.to_si(typed, kind) == pytest.approx(expected, rel=1e-12), typed


@pytest.mark.parametrize(
    ("kind", "typed", "reason"),
    [
        (SPEED, 1200, "needs a unit"),
        (SPEED, "1200", "needs a unit"),
        (SPEED, "20 1/s", "Hz or rad/s"),
        (ANGLE, 90, "needs a unit"),
        (TEMPERATURE, 0, "needs a unit"),
        (LENGTH, "75 N", "a length is needed"),
        (LENGTH, "75 mm deg", "a length is needed"),
        (LENGTH, "75 parsnips", "not a known unit"),
        (LENGTH, "1.2.3 mm", "not a number"),
        (LENGTH, "2 3 mm", "cannot read"),
        (LENGTH, "9**9**9 m", "cannot read"),
        (LENGTH, "1/0 in", "divides by zero"),
        (LENGTH, "1" * 200, "at most"),
        (LENGTH, math.nan, "finite"),
        (LENGTH, "nan mm", "finite"),
        (LENGTH, "1e999 mm", "finite"),
        (LENGTH, True, "a length is needed"),
        (FORCE, "2,500 lbf", "decimal or a thousands mark"),
        (FORCE, "50 kg", "a force is needed"),
    ],
)
def test_refusals_give_the_reason(kind, typed, reason):
    with pytest.raises(ValueError, match=reason):
        units.to_si(typed, kind)


@pytest.mark.parametrize("name", units.COMMON_UNITS)
def test_common_units_are_pints(name):
    size, roots = units.root_units_from_pint(name)
    ours, *powers = units.COMMON_UNITS[name]
    assert ours == pytest.approx(size, rel=1e-14)
    assert [dict(roots).get(root, 0) for root in ("gram", "meter", "second", "radian")] == powers
