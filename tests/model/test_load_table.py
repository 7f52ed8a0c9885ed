import numpy as np
import pytest
from helpers import friswell

import rotorsim
from rotorsim.model.model import spec_of

CLEAN = "angle (deg),fx (kN),fy (kN)\n0,0.5,-1\n120,1.25,-2\n240,0,3.5\n"
IN_SI = [[0, 500, -1000], [2 * np.pi / 3, 1250, -2000], [4 * np.pi / 3, 0, 3500], [2 * np.pi, 500, -1000]]


def table(tmp_path, content, **keys):
    file = tmp_path / "loads.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    model = friswell(load=[{"type": "table", "file": str(file), "period": "360 deg", **keys}])
    return spec_of(model).load[0].one_period()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN + "360,0.5,-1\n",
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("deg", "°").encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",,\n,,,\n"),
        "Big end, cylinder 1\n\n" + CLEAN,
        "note,angle (deg),fx (kN),fy (kN)\ntop,0,0.5,-1\n,120,1.25,-2\nlate,240,0,3.5\n",
        "# measured\n" + CLEAN,
        "angle,fx,fy\ndeg,kN,kN\n" + CLEAN.partition("\n")[2],
        "Crank_angle_deg,Fx_kN,Fy_kN\n" + CLEAN.partition("\n")[2],
        "FY [kN],FX [kN],Angle [deg]\n-1,0.5,0\n-2,1.25,120\n3.5,0,240\n",
        'angle,fx,fy\n0,"500,0",-1000\n120,"1250,0",-2000\n240,0,3500\n',
        "0 500 -1000\n120  1250 -2000\n240 0 3500\n",
    ],
)
def test_saved_any_way_it_reads_the_same(tmp_path, content):
    np.testing.assert_allclose(table(tmp_path, content), IN_SI)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("1.25", "n/a"), "line 3, column 2"),
        (CLEAN.replace("1.25", ""), "an empty cell"),
        (CLEAN.replace("0,0.5", "0,nan"), "line 2, column 2"),
        (CLEAN.replace(".", ","), "does not name each"),
        (CLEAN.replace("240", "100"), "must rise"),
        (CLEAN.replace("240", "700"), "periods"),
        (CLEAN.replace("fx", "load"), "must be named fx"),
        (CLEAN.replace("fx (kN)", "fx (mm)"), "a force is needed"),
        (CLEAN.replace("angle (deg)", "time"), "both be angles"),
        ("angle;fx;fy\n0;1,000;2\n180;3;4\n", "decimal or a thousands mark"),
        ("angle;fx;fy\n0;1.000;2\n180;3;4\n", "decimal or a thousands mark"),
        ("angle;fx;fy\n0;1.5;2,5\n180;3;4\n", "decimal comma"),
        ("", "no rows"),
        (b"PK\x03\x04\x00\x00\x81", "not a text file"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, content, cause):
    with pytest.raises(rotorsim.InputError, match=cause):
        table(tmp_path, content)
