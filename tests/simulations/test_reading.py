import re

import pytest

from core.base.errors import InputError
from core.blocks.simulations import outputs
from core.blocks.simulations.outputs import pattern_for, read_outputs
from core.blocks.simulations.simulator import Slot
from core.blocks.simulations.templates import Template
from core.problem.problem import Output
from tests.simulations.rigs import Rig

LIST = {"each": "spots", "count": 2, "row_names": ("toe", "heel")}


def read(folder, data, **fields):
    (folder / "outputs.json").write_bytes(data.encode() if isinstance(data, str) else data)
    return next(iter(read_outputs(folder, [Output(name="y", **fields)]).values()))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"command": "ccx bracket"}, "list of its words"),
        ({"files": ["../mesh.inp"]}, "not within"),
        ({"templates": ["C:\\deck.inp"]}, "not within"),
        ({"files": ["stdout.txt"]}, "writes stdout.txt itself"),
        ({"timeout": "0 s"}, "above 0"),
        ({"outputs": 'y = { file = "/tmp/y.json" }'}, "not within"),
        ({"outputs": "y = { file = 'a', pattern = 'y' }"}, "one pair of brackets"),
        ({"outputs": "y = { each = 'spots' }"}, "no table"),
    ],
)
def test_a_bad_entry_is_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        Rig(tmp_path, **options)


@pytest.mark.parametrize(
    ("data", "fields", "numbers"),
    [
        ('{"y": 2}', {}, [2]),
        ('\ufeff{"y": 2}'.encode("utf-16-le"), {}, [2]),
        ('{"y": [1, 2]}', LIST, [1, 2]),
        ('{"y": {"heel": 2, "toe": 1}}', LIST, [1, 2]),
        ("y = 1.0D+03\r\ny = 7", {"pattern": r"^y = (\S+)$"}, [1000]),
        ("y = 1\ny = 7", {"pattern": r"\A(?s:.*)y = (\S+)"}, [7]),
        (b"\xff\x00\xb0 y = 0.12-101", {"pattern": r"y = (\S+)"}, [0.12e-101]),
        ("y = 1\ny = -.5", {"pattern": r"y = (\S+)", **LIST}, [1, -0.5]),
        ("y = 1, 2", {"pattern": r"y = (.*)", **LIST}, [1, 2]),
    ],
)
def test_outputs_are_read(tmp_path, data, fields, numbers):
    assert read(tmp_path, data, **fields) == numbers


@pytest.mark.parametrize(
    ("data", "fields", "cause"),
    [
        ('{"y": true}', {}, "true, which is no finite number"),
        ('{"y": NaN}', {}, "NaN, which"),
        ('{"y": 1e999}', {}, "no finite number"),
        ('{"y": null}', {}, "null"),
        ('{"Y": 1}', {}, "Did you mean 'Y'"),
        ('{"y": [1, 2]}', {}, "2 numbers for y, and it needs one"),
        ('{"y": [1, 2, 3]}', LIST, "'spots' has 2 rows"),
        ('{"y": {"toe": 1}}', LIST, "no row 'heel'"),
        ("[1]", {}, "must name its numbers"),
        ("", {}, "empty"),
        (b"\x01\x02\x00\x00\xfe", {}, "binary"),
        ("y = *****", {"pattern": r"y = (\S+)"}, "no finite number"),
        ("y = 1,5", {"pattern": r"y = (\S+)"}, "no finite number"),
        ("z = 1", {"pattern": r"y = (\S+)"}, "finds nothing"),
    ],
)
def test_a_bad_output_says_why(tmp_path, data, fields, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, data, **fields)


def test_a_huge_file_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "LARGEST", 4)
    with pytest.raises(InputError, match="too large"):
        read(tmp_path, '{"y": 2}')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_a_template_keeps_its_other_bytes(encoding):
    text = "** 20 °C\r\n{{t}}, {{ n }}\r{{t:8.3f}}|{{höhe.b}}|{{höhe}}\n{{1, 2}} {x}"
    slots = [Slot("t"), Slot("n", whole=True), Slot("höhe", "a"), Slot("höhe", "b")]
    filled = Template("deck", text.encode(encoding)).filled(slots, [4.0, 3.0, 1.5, 1e-7])
    expected = "** 20 °C\r\n4.0, 3\r   4.000|1e-07|1.5, 1e-07\n{{1, 2}} {x}"
    assert filled == expected.encode(encoding)


def test_a_number_too_wide_for_its_field_is_not_written():
    with pytest.raises(InputError, match="too wide"):
        Template("deck", b"{{t:5.2f}}").filled([Slot("t")], [123.0])


MODES = """
     E I G E N V A L U E   O U T P U T

 MODE NO    EIGENVALUE     FREQUENCY

      1   {}   {}
      2   {}   {}

     P A R T I C I P A T I O N

      1   {}   {}
"""


@pytest.mark.parametrize(
    "layout",
    [
        MODES,
        MODES.replace("\n", "\r\n"),
        "mass={} kg, cost: {}\nMODE 1 {} Hz\nMODE 2 {} Hz\ns1 = {}\ns2 = {}",
        "Case A\n stress = {}, {}\nCase B\n stress = {}, {}\nCase B\n stress = {}, {}\n",
        "stress {} {}\nstrain {} {}\nsag {} {}\n",
        "a,b,c\n{},{},{}\n{},{},{}\n",
        "{} {}\n{}\n{} {} {}",
        '{{"a": [{}, {}], "b": {{"c": {}}},\n "d": [{}, {},\n {}]}}',
    ],
)
@pytest.mark.parametrize(
    "first", [["0.11E+07", "2.25", "3.5", "4.75", "5.5", "6.5"], range(71, 77)]
)
def test_a_clicked_number_is_found_again_in_another_run(layout, first):
    then = ["-10.5", "0.2D-03", "-3.125", "400", "0.5-101", "66.0"]
    text, later = layout.format(*first), layout.format(*then).replace("\r\n", "\n")
    for number, expected in zip(map(str, first), then, strict=True):
        pattern = pattern_for(text, start := text.index(number), start + len(number))
        found = re.search(pattern, later, re.MULTILINE)
        assert found and found[1] == expected, pattern


def test_a_row_is_known_by_its_numbers_wherever_it_stands():
    text = "stresses\n 24 3 1.5 2.5\n 25 1 3.5 4.5\n 25 3 5.5 6.5\n"
    pattern = pattern_for(text, text.index("6.5"), len(text) - 1)
    assert re.search(pattern, "stresses\n 25 3 -7. 8.\n 25 4 1. 2.", re.MULTILINE)[1] == "8."


def test_the_last_of_an_iteration_stays_the_last():
    text = "iteration 1 stress 5.0\niteration 2 stress 4.5\n"
    pattern = pattern_for(text, text.index("4.5"), len(text) - 1)
    assert re.search(pattern, text + "iteration 3 stress 4.4\n", re.MULTILINE)[1] == "4.4"


def test_a_click_on_a_word_is_refused():
    with pytest.raises(InputError, match="no number"):
        pattern_for("mass 4", 0, 4)
