"""Problems and judges that several test files share."""

import codecs
import json
import subprocess
import sys
from pathlib import Path

import families
from click.testing import CliRunner

import gocos_pl
from gocos_pl.cli import gocos as command_group
from gocos_pl.cli.outcome import INTERNAL

ROOT = Path(__file__).parent.parent
PROBLEMS = ROOT / "tests" / "problems"
CASES = PROBLEMS / "cases"
DOMAINS = ROOT / "domains"

ENCODINGS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16-le with a mark": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
}
SAVED_FORMS = ENCODINGS | {
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
}


def mutated(text, rng):
    """The text's bytes, with a stretch cut out, repeated, moved or overwritten."""
    data = text.encode()
    start, elsewhere = rng.randrange(len(data)), rng.randrange(len(data))
    end = start + rng.choice([0, 1, 1, 1, 2, 5, 40, len(data)])
    noise = bytes([rng.choice([*b"0129 \n\",:[]{}()\\-./e|%'\0", rng.randrange(256)])])
    middle = rng.choice([b"", data[start:end] * 2, data[elsewhere : elsewhere + 9], noise, noise])
    return data[:start] + middle + data[end:]


def case(name, **options):
    return gocos_pl.load(CASES / f"{name}.pl", **options)


def gocos(*arguments, stdin="", **options):
    """Runs the command in a process of its own."""
    command = [sys.executable, "-m", "gocos_pl", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr
    return done


def cli(*arguments, stdin=""):
    """Runs the command in this process, which is far quicker."""
    done = CliRunner().invoke(command_group, list(map(str, arguments)), stdin)
    assert done.exit_code != INTERNAL, done.stderr
    assert done.exception is None or isinstance(done.exception, SystemExit)
    return done


def cli_json(*arguments, stdin=""):
    """The exit status, and the one object that must be all of the standard output."""
    done = cli(*arguments, "--json", stdin=stdin)
    return done.exit_code, json.loads(done.stdout)


def family(name, **options):
    return gocos_pl.load(text=families.text(name), **options)
