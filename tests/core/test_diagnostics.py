import pickle

from thermovision.core.diagnostics import Diagnostic, gravest_first, merged, warnings_json


def test_a_diagnostic_is_text_that_keeps_its_code():
    hum = pickle.loads(pickle.dumps(Diagnostic("It hums.", "hum", "note")))
    assert (hum, hum.code, hum.severity) == ("It hums.", "hum", "note")


def test_grave_warnings_come_first_and_each_only_once():
    note, grave = Diagnostic("a", severity="note"), Diagnostic("c", severity="serious")
    assert gravest_first([note, "b", grave, "b"]) == ("c", "b", "a")


def test_like_warnings_merge_under_the_gravest():
    runs = {
        "Run 1": [Diagnostic("2 % off.", "misfit"), "Same."],
        "Run 2": [Diagnostic("40 % off.", "misfit", "serious"), "Same."],
    }
    assert merged(runs, everyone="Every run") == [
        "Every run: 40 % off. (The figures are those of Run 2.)",
        "Every run: Same.",
    ]


def test_json_has_the_text_and_the_diagnostic():
    found = warnings_json(["Plain."])
    assert found["warnings"] == ["Plain."]
    assert {"code": "other", "text": "Plain."}.items() <= found["diagnostics"][0].items()
