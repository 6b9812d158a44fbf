import subprocess
import sys
from pathlib import Path

import pytest

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.files import locate
from tlcmatrix.config.files.locate import find_settings, read_tables

SAMPLE = "# 5 µs, 40 °C\n[rows]\n\tactive_low\t= true\npins = [22, 23]\n"


def read(tmp_path, data):
    (tmp_path / "a.toml").write_bytes(data)
    return read_tables(tmp_path / "a.toml")


def test_the_flag_beats_the_environment_which_beats_the_systems_file(tmp_path, monkeypatch):
    system = tmp_path / "config.toml"
    monkeypatch.setattr(locate, "SYSTEM_SETTINGS", system)
    monkeypatch.setenv("TLCMATRIX_CONFIG", "")
    assert find_settings(None) is None
    system.touch()
    assert find_settings(None) == system
    monkeypatch.setenv("TLCMATRIX_CONFIG", "env.toml")
    assert find_settings(None) == Path("env.toml")
    assert find_settings(Path("flag.toml")) == Path("flag.toml")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp437"]
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    data = SAMPLE.replace("\n", newline).encode(encoding)
    assert read(tmp_path, data) == {"rows": {"active_low": True, "pins": [22, 23]}}


def test_true_and_false_may_be_in_any_letter_case_but_text_is_left_alone(tmp_path):
    data = b'a = True\nb = FALSE # x\nc = """\nd = True"""\ne = TRUE'
    assert read(tmp_path, data) == {"a": True, "b": False, "c": "d = True", "e": True}


def test_a_value_in_a_legacy_code_page_is_not_guessed_at(tmp_path):
    with pytest.raises(UserError, match=r"panel\.map are ambiguous\. Save it as UTF-8"):
        read(tmp_path, '[panel]\nmap = "grün.csv"'.encode("cp1252"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("token = “hunter2”", "curly quotes"),
        ("token = hunter2", "without quotes"),
        ('token = "hunter2', "not valid TOML"),
        ('token: "hunter2"', "colon"),
        ("vcc\u00a0= 3.3", "no-break"),
        ("vcc = 3,3", "comma in a number"),
        ("vcc = 3.3 V", "unit after a number"),
        ("ambient_c = −5", "typographic dash"),
        ('map = "C:\\Users\\a.csv"', "backslash"),
        ("; a note", "Start a comment with #"),
        ("[http]", "repeats"),
        ("r_iref_ohms = 2k2", 'Write it as "2k2"'),
        ("r_iref_ohms = 2.2 kΩ # red", 'Write it as "2k2"'),
        ("r_iref_ohms = [2520, 3K3]", 'Write it as "2k2"'),
        ("r_iref_ohms = { r = 2520, g = 820R }", 'Write it as "2k2"'),
        ("pins = [05, 06]", "leading zero"),
        ("pins = [22, 06]", "leading zero"),
        ("blank = 05", "leading zero"),
        ("vcc = 3V3", "as 3.3"),
        ("gamma = .5", "Write 0.5"),
        ("vcc = 5.", "or 5.0"),
        ("host = 0.0.0.0", "address without quotes"),
        ("speed_hz = 16,000,000", "16_000"),
        ("speed_hz = 16 000 000", "16_000"),
        ("ambient_c = 40 °C", "unit after a number"),
        ("pins = 22, 23, 24", "without brackets"),
        ("pins = [22 23 24]", "without commas"),
        ("pins = [22, GPIO23]", "word without quotes"),
        ("pins = [22, 23", "not closed"),
        ("pins = [22, 23\n\n# rows\nactive_low = true", "not closed"),
        ("pins = [22,\n23\n[bus]", "not closed"),
        ("white_balance = { r: 1 }", "colon"),
        ("port =", "no value"),
        ("port = 80 ; the usual", "Start a comment with #"),
        ("```toml", "code block"),
        ("[bus", "closing bracket"),
    ],
)
def test_a_slip_in_the_syntax_is_named_with_its_line(tmp_path, line, cause):
    with pytest.raises(UserError, match=f"a.toml, line 2 .*{cause}") as caught:
        read(tmp_path, f"[http]\n{line}\n".encode())
    assert "hunter2" not in str(caught.value)


def test_what_is_no_text_file_is_named_as_such(tmp_path):
    with pytest.raises(UserError, match="does not exist"):
        read_tables(tmp_path / "absent.toml")
    with pytest.raises(UserError, match="is a folder"):
        read_tables(tmp_path)
    with pytest.raises(UserError, match="not a text file"):
        read(tmp_path, b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00\xb5U0#")


def test_finding_the_settings_imports_nothing_heavy():
    code = "import sys, tlcmatrix.config.files.locate; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pydantic", "numpy", "tomllib"} & set(loaded)
