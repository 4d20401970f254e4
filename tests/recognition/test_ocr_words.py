from discmaker.model.text import Word
from discmaker.recognition.ocr_words import combined, kept
from discmaker.recognition.tesseract import Guess


def line(*words, top=100):
    """Each word is its text, left, right and confidence. With `+`, it abuts the one before."""
    return [
        Guess(Word(text.lstrip("+"), left, top, right, top + 30), confidence, text[0] == "+")
        for text, left, right, confidence in words
    ]


def spelt(lines):
    return [" ".join(guess.word.text for guess in each) for each in kept(lines)]


def test_each_script_comes_from_the_reading_that_knows_it():
    korean = line(("홍", 0, 30, 93), ("+길동", 30, 90, 91), ("(8046,", 110, 200, 40))
    latin = line(("SAS", 0, 90, 35), ("(HONG,", 110, 200, 90))
    missed = line(("Gil", 0, 50, 95), ("Dong)", 60, 150, 92), top=200)
    assert spelt(combined([korean], [latin, missed])) == ["홍길동 (HONG,", "Gil Dong)"]


def test_strokes_of_a_drawing_are_no_words():
    strokes, label = line(("SS", 0, 40, 20), ("|", 60, 65, 90)), line(("Fig.", 0, 60, 90))
    assert spelt([strokes, label]) == ["Fig."]
