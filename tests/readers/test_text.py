import pytest

from thermovision.core.errors import InputError, Question
from thermovision.readers.text import decode

CZECH = "Měření tepelné odezvy\r\nČas (s);T (°C)\r\n0,0;21,5\r\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"]
)
def test_the_encoding_is_found(encoding):
    assert decode(CZECH.encode(encoding), "log") == CZECH


@pytest.mark.parametrize("text", ["Wärme (µV)", "Durée, fenêtre à 20 °C", "Año;Presión"])
def test_western_text_is_not_taken_for_czech(text):
    assert decode(text.encode("cp1252"), "log") == text


def test_a_wrong_encoding_is_a_question():
    with pytest.raises(Question, match="--encoding"):
        decode(CZECH.encode("cp1250"), "log", "utf-8")


def test_binary_data_is_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(bytes(range(256)), "log")


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode("Černá matná ".encode() + b"\xfe (s)", None) == "Černá matná \ufffd (s)"
