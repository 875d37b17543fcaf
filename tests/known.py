"""Problems whose verdicts come from a separate solver, or from an argument in their first lines."""

import json
import re

from support import PROBLEMS

FOLDERS = ("cases", "reactive", "robust")


def named(folder):
    """Each name with its text and its verdict under each objective."""
    texts = {path.stem: path.read_text("utf-8") for path in sorted(PROBLEMS.glob(f"{folder}/*.pl"))}
    return {
        f"{folder}/{name}": (text, dict(re.findall(r"(\w+)=(\w+)", text.splitlines()[0])))
        for name, text in texts.items()
    }


def generated(folder):
    lines = (PROBLEMS / folder / "random.jsonl").read_text("utf-8").splitlines()
    return {
        f"{folder}/{record.pop('seed')}": (record.pop("domain"), record)
        for record in map(json.loads, lines)
    }
