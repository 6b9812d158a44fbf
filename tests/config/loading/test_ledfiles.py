import pytest

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings

HEADER = "x,y,chip,output,row,color\n"
PLAIN = HEADER + "0,0,1,15,0,r\n3,1,0,2,1,g\n"
# x, y, channel, row, chip, output
LEDS = ((0, 0, 0, 0, 1, 15), (3, 1, 1, 1, 0, 2))


def load(tmp_path, text, key="map", encoding="utf-8", **panel):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    panel = {"width": 4, "height": 2, "color": "rg", key: "a.csv", **panel}
    return parse_settings({"panel": panel}, tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "sep=;\r\n" + PLAIN.replace(",", ";").replace("\n", "\r\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        "Türschild, v2,,,\n,,,\n\n" + PLAIN + ",,,,,\n# the end\n",
        'Colour, "Row", OUTPUT ,Chip,Y,X,Note\nRed,0,OUT15,1,0,0,"a,\nb"\nGREEN,1.0,2,0,1,3,é\n',
        ",x,y,chip,output,row,color\n,0,0,1,15,0,r\n,3,1,0,2,1,g",
    ],
)
def test_a_map_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    settings = load(tmp_path, text, encoding=encoding)
    assert (settings.leds, settings.panel.scan) == (LEDS, 2)


def test_a_mono_map_needs_no_row_or_color(tmp_path):
    settings = load(tmp_path, "x,y,chip,output\n1,0,0,7\n", color="mono")
    assert (settings.leds, settings.rows.driver) == (((1, 0, 0, 0, 0, 7),), "none")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN + "\n1,1,1,15,0,r", "line 5 puts a second LED .* the first is on line 2"),
        (PLAIN + "4,0,0,0,0,r", "line 4 has x = 4, outside the panel. Use 0 to 3"),
        (PLAIN + "0,-1,0,0,0,r", "line 4 has y = -1, outside the panel"),
        (PLAIN + "0,0,0,16,0,r", "line 4 has output = 16, .* Use 0 to 15"),
        (PLAIN + "0,0,0,0,2,r", "line 4 has row = 2, outside the rows of panel.scan"),
        (PLAIN + "0.5,0,0,0,0,r", "line 4 has x = 0.5. Use a whole number"),
        (PLAIN + "#REF!,0,0,0,0,r", 'line 4 has x = "#REF!". Use a number'),
        (PLAIN + "0,0,,0,0,r", "line 4 has no chip"),
        (PLAIN + "0,0,0,0,,r", "line 4 has no row"),
        (PLAIN + "0,0,0,0,0", "line 4 has no color"),
        (PLAIN + "0,0,0,0,0,b", 'line 4 has color = "b". Use one of r, g'),
        (PLAIN.replace("row", "rows"), 'has a column "rows". Call it "row"'),
        (PLAIN.replace("row", "x"), "two columns called x"),
        (PLAIN.removeprefix(HEADER), "has no header"),
        (HEADER, "lists no LEDs"),
        (PLAIN + '0,0,0,0,0,"red\nor so"', 'line 4 has color = "red or so"'),
        ("1,1,0,7,0,r\n" + PLAIN, "line 1 is above the header"),
        (HEADER + "9,9,0,0,0,r\n" * 25, "faults on 15 more lines"),
    ],
)
def test_a_fault_in_a_map_names_its_line(tmp_path, text, words):
    with pytest.raises(UserError, match=words):
        load(tmp_path, text, scan=2)


@pytest.mark.parametrize(
    "text", ["x,y,gain\n3,1,0.5", "x;y;gain\n3;1;0,5", 'x,y,gain\n3,1,"0,5"', "x,y,gain\n3,1,50 %"]
)
def test_a_gain_with_no_color_is_for_the_whole_pixel(tmp_path, text):
    assert load(tmp_path, text, "gains").gains == ((3, 1, 0, 0.5), (3, 1, 1, 0.5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,gain\n0,0,1.2", "line 2 has gain = 1.2. An LED can only be dimmed"),
        ("x,y,gain\n0,0,0,5", "line 2 has more cells than the header"),
        ("x,y,gain,\n0,0,0,5", "line 2 has more cells than the header"),
        ("x,y,gain\n0,0,nan", "Use a number"),
        ("x,y,gain,color\n0,0,1,\n0,0,1,g", "line 3 repeats the LED of line 2"),
    ],
)
def test_a_fault_in_the_gains_names_its_line(tmp_path, text, words):
    with pytest.raises(UserError, match=words):
        load(tmp_path, text, "gains")


def test_wide_digits_and_letters_are_read(tmp_path):
    assert load(tmp_path, "x,y,gain,color\n３,1,０．５,ｇ", "gains").gains == ((3, 1, 1, 0.5),)


def test_colours_are_not_silently_merged_on_a_mono_panel(tmp_path):
    with pytest.raises(UserError, match="names several colours"):
        load(tmp_path, PLAIN, color="mono")
    assert len(load(tmp_path, PLAIN.replace(",g", ",Red"), color="mono").leds) == 2


@pytest.mark.parametrize(
    "rows",
    [
        {"driver": "gpio", "pins": [22, 23]},
        {"driver": "address", "pins": [22, 23]},
        {"driver": "shift", "register_bytes": 1},
        {"driver": "none"},
    ],
)
def test_a_map_with_more_rows_than_the_driver_can_pick_is_refused(tmp_path, rows):
    (tmp_path / "a.csv").write_text("x,y,chip,output,row\n0,0,0,0,8\n")
    with pytest.raises(UserError, match=r"rows\.(pins|register_bytes|driver)"):
        parse_settings({"panel": {"map": "a.csv"}, "rows": rows}, tmp_path)


@pytest.mark.parametrize("delimiter", ",;\t ")
@pytest.mark.parametrize(
    ("notes", "line"),
    [
        (("Sign", "note", '"top', "b", "c"), 3),
        (("Sign", "note", "a", '"', "c"), 4),
        (("Sign", "note", '"top', '5"', "c"), 3),
        (("Sign", "note", '"top', "b", '"end"'), 3),
        (("Sign", '"note', 'a"', "b", "c"), 2),
        (('"Sign', "note", "a", "b", "c"), 1),
    ],
)
def test_a_quote_that_takes_in_later_rows_is_named_by_its_line(tmp_path, notes, line, delimiter):
    text = "{}\nx,y,chip,output,{}\n0,0,0,0,{}\n1,0,0,1,{}\n2,0,0,2,{}\n".format(*notes)
    with pytest.raises(UserError, match=f"line {line} opens a quote"):
        load(tmp_path, text.replace(",", delimiter), color="mono")


def test_an_open_quote_in_the_gains_is_named_too(tmp_path):
    with pytest.raises(UserError, match="line 2 opens a quote"):
        load(tmp_path, 'x;y;gain;note\n0;0;0,5;"dim\n1;0;50 %;\n', "gains")


@pytest.mark.parametrize("note", ['5" wide', '"12 and 13,\n14, 15 too"', '"a" b', '"open'])
def test_a_quote_that_loses_no_row_is_no_fault(tmp_path, note):
    text = f"x,y,chip,output,note\n0,0,0,0,a\n1,0,0,1,{note}\n"
    assert len(load(tmp_path, text, color="mono").leds) == 2
