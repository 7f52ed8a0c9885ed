import pytest

import rotorsim

CLEAN = "length (mm),diameter (mm),bore (mm)\n500.5,50,0\n999.5,60.5,10\n"


def first_frequency(folder, content):
    (folder / "shaft.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "model.toml").write_text('extends = "friswell_rotor"\n[rotor]\nsection = "shaft.csv"\n')
    model = rotorsim.load(folder / "model.toml", {"speeds.points": 2, "speeds.to": "100 rpm"})
    return rotorsim.stability(model).summary()["modes"][0]["frequency"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("Welle Nr. 3, geprüft\n\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", ",,\r\n,,,,\r\n").encode("utf-8-sig"),
        "No.,Length [m],OD [cm],Bore [mm]\n1,0.5005,5,0\n2,0.9995,6.05,10\n",
    ],
)
def test_saved_any_way_it_reads_the_same(tmp_path, content):
    assert first_frequency(tmp_path, content) == pytest.approx(first_frequency(tmp_path, CLEAN), rel=1e-8)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.split("\n", 1)[1], "header"),
        (CLEAN.replace("bore", "bote"), "bote"),
        (CLEAN.replace("999.5", "#DIV/0!"), "DIV"),
        (CLEAN.replace("500.5", "#N/A"), "N/A"),
        (CLEAN.replace("60.5", ""), "line"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, content, cause):
    with pytest.raises(rotorsim.InputError, match=cause):
        first_frequency(tmp_path, content)
