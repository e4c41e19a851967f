import json


def test_names_are_neither_markup_nor_control_codes(plotplan, write_plant):
    name = "[bold]압축[/red] :smile:"
    shown = plotplan("check", write_plant({name: 2}), FORCE_COLOR="1").stdout
    assert name in shown
    assert "\x1b]0;" not in plotplan("check", "\x1b]0;title\x07.yaml", status=2).stderr


def test_no_command_fails_on_a_character(plotplan, write_plant, table, tmp_path):
    def in_cp1252(*arguments):
        return plotplan(*arguments, encoding="cp1252").stdout

    plant, escaped = write_plant({"압축": 2, "feed": 2}), r"\uc555\ucd95"
    said = in_cp1252("sweep", plant, "--set", "name=압축,b", "--direct", "--solver", "search", "--work-limit", 0.1)
    assert escaped in said
    assert set(table("modules").module) == {"압축", "feed"}

    layout = next(tmp_path.glob("outputs/reports/*/layout.csv"))
    costs = in_cp1252("evaluate", plant, layout).partition("\n\n")[0].splitlines()
    assert any(row.startswith(escaped) for row in costs)
    assert len(set(map(len, costs))) == 1
    assert escaped in in_cp1252("compare", "outputs")
    assert {item["module"] for item in json.loads(in_cp1252("check", plant, "--json"))["equipment"]} == {"압축", "feed"}
