"""Makes a generated problem small, while a check still fails on it at the same place."""

import re
import traceback


def shrunk(text, check):
    fault = _fault(text, check)
    text = text.replace(". ", ".\n")
    while True:
        before, position = text, 0
        while position < len(candidates := list(_simpler(text))):
            if _fault(candidates[position], check) == fault:
                text = candidates[position]
            else:
                position += 1
        if text == before:
            return text


def _fault(text, check):
    try:
        check(text)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return type(error), place.filename, place.lineno
    return None


def _simpler(text):
    """The text without one clause, or with one term replaced by one of its arguments."""
    for clause in re.finditer(r".*\n", text):
        yield text[: clause.start()] + text[clause.end() :]
    opened = []
    for token in re.finditer(r"[\w?]*\(|[][),]", text):
        if token[0][-1] in "([":
            opened.append([token])
        elif opened:
            opened[-1].append(token)
            if token[0] != ",":
                marks = opened.pop()
                for left, right in zip(marks, marks[1:] if opened else (), strict=False):
                    argument = text[left.end() : right.start()].strip()
                    yield text[: marks[0].start()] + argument + text[token.end() :]
