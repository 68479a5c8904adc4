import pytest

from pvapp import variables


@pytest.mark.parametrize(("text", "value"), [(" ", 60), ("90s", 90), ("7,5", 7.5), (".5", 0.5), ("1_000", 1000)])
def test_a_number_is_read(text, value, monkeypatch):
    monkeypatch.setenv("PVAPP_X", text)
    assert variables.number("PVAPP_X", 60, "s") == value


@pytest.mark.parametrize("text", ["1m", "s", "nan", "1,000"])
def test_what_could_be_misread_stops_the_start_and_is_named(text, monkeypatch):
    monkeypatch.setenv("PVAPP_X", text)
    with pytest.raises(SystemExit, match="PVAPP_X"):
        variables.number("PVAPP_X", 60, "s")
