"""Traces as robots log them and spreadsheets save them."""

import json
import random
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from itertools import count, islice
from types import SimpleNamespace

import pytest
from sampling import sized
from support import SAVED_FORMS, mutated

from gocos_pl import FormatError
from gocos_pl.analysis.traces import read_trace, tables
from gocos_pl.analysis.traces.fields import Columns
from gocos_pl.analysis.traces.timebase import Timebase
from gocos_pl.base.times import exact, readable, written

STEPS = [("start(go(a,b))", Fraction(1, 2)), ("stoß", Fraction(1234, 1000))]
EPOCH = 1766179860
"""2025-12-19 at 21:31 in UTC, as `date -u -d @1766179860` says."""


@pytest.fixture
def read(tmp_path):
    def reader(text, **options):
        (tmp_path / "trace").write_bytes(text if isinstance(text, bytes) else text.encode())
        reader.warnings = []
        found = read_trace(tmp_path / "trace", warn=reader.warnings.append, **options)
        return [entry[:2] for entry in found]

    return reader


def lines(*times):
    return "".join(json.dumps({"action": "a", "time": time}) + "\n" for time in times)


def times(steps):
    return [time for _, time in steps]


FORMS = [
    'action,time\n"start(go(a,b))",0.5\nstoß,1.234\n',
    "action,time\nstart(go(a,b)),0.5\nstoß,1.234",
    'Action , Time\n "start(go(a,b))" , "0,5"\nstoß,"1,234"\n',
    "[7] Lauf, Halle 2;;\n;;\nTIME;Akku;ACTION\n\n0,5;0,9;start(go(a,b))\n;;\n1,234;;stoß\n;;\n",
    "sep=;\ntime;action\n0.5;start(go(a,b))\ntime;action\n1.234;stoß\n",
    "\taction\tTime (s)\t\n0\tstart(go(a,b))\t0,5\t\n# paused\n1\tstoß\t1,234\t\n",
    '# time,action,note\n5e-1,"start(go(a,b))","two\n# lines"\n1.234,stoß\n',
    "id;event;timestamp\n#1;start(go(a,b));1/2\n#2;stoß;1,234\n",
    "stamp.sec;stamp.nanosec;action\n0;500000000;start(go(a,b))\n1;234000000;stoß\n",
    "```csv\naction;time\n;[s]\nstart(go(a,b));0,5\nstoß;1,234\nTotal;1,734\n```\n",
    "action;time\nstart(go(a,b));0:00:00,5\nstoß;00:00:01.234\n",
    '[ // begin\n{"action": "start(go(a,b))", "time": 0.5}, # first\n% then\n'
    '{"action": "stoß", "time": 1.234}\n] // end',
    '{\n"action": "start(go(a,b))", // }\n"time": 0.5, "note": "} # {"\n}\n# between\n'
    '{"action": "stoß",\n"time": {"sec": 1,\n"nanosec": 234000000}}',
    '{"Action": "start(go(a,b))", "header": {"stamp": {"secs": 0, "nsecs": 500000000}}}\n'
    '{"action": "stoß", "sec": 1, "nanosec": 234000000}\n',
]


@pytest.mark.parametrize("text", FORMS, ids=range(len(FORMS)))
def test_each_form_gives_the_same_steps(read, text):
    assert (read(text), read.warnings) == (STEPS, [])


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_table_in_each_encoding(read, form):
    assert read(SAVED_FORMS[form](FORMS[3])) == STEPS


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        ("\t", ["1,234", "1,500", "2,5"], ["1.234", "1.5", "2.5"]),
        (";", ["1.234", "2.5"], ["1.234", "2.5"]),
        (";", ["1,234"], ["1.234"]),
        (";", ["1", "1.234,5", "2 000", "1.000.000"], [1, "1234.5", 2000, 10**6]),
        ("\t", ["1", "1,234.5", "1,000,000"], [1, "1234.5", 10**6]),
    ],
)
def test_other_rows_settle_the_decimal_mark(read, separator, cells, values):
    text = "".join(f"{a}{separator}{t}\n" for a, t in [("action", "time"), *zip("abcd", cells)])  # noqa: B905
    assert times(read(text)) == list(map(Fraction, values))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("action\ttime\na\t1\nb\t1,234\n", 3, "decimal mark or a thousands separator"),
        ("action;time\na;0,5\nb;1.234\n", 3, "decimal mark or a thousands separator"),
        ("action;time\na;1.234\n", 2, "decimal mark or a thousands separator"),
        ("action,time\na,1,5\n", 2, "more cells than the header.*decimal comma"),
        ("title\ntime,action,Time\n1,a,2\n", 2, "both 'time' and 'Time'"),
        ("action,time\na,01/02/2025 10:00:00\n", 2, "day and month"),
        ("action,time\na,10:30\n", 2, "hours and minutes, or minutes and seconds"),
        ("action,time\na,2025-02-30T10:00:00\n", 2, "day is out of range"),
        ("action,time\na,2025-02-03T10:00Z\na,2025-02-03T10:01\n", 3, "without a time zone"),
        ("action,time\na,1\n\nb,\n", 4, "has no time"),
        ('action,time,note\na,1,"open\nb,2,\n', 2, "quotes"),
        ("action,when\na,1\n", 1, '"time" is missing'),
        ("a,1,7\nb,2,8\n", 1, "header row.*--time-column and --action-column"),
        ('{"action": "a", "time": 1, "time": 2}', 1, "given twice"),
        (lines({"sec": 1, "nanosec": 10**9}), 1, "nanosec whole from 0"),
        (lines(1) + '{"action": "a", "ti\n' + lines(2), 2, "not JSON"),
        ("[\n" + lines(1), 2, "cut short"),
        ("my log\n" + lines(1), 1, "not JSON"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(read, text, line, cause):
    with pytest.raises(FormatError, match=f"trace:{line}: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("stamp", "options"),
    [
        (f"{EPOCH + 3}.000000001", {"origin": EPOCH}),
        ((EPOCH + 3) * 10**9 + 1, {"origin": EPOCH * 10**9, "unit": "1e9"}),
        ({"sec": EPOCH + 3, "nanosec": 1}, {"origin": "2025-12-19T21:31:00Z"}),
        ("2025-12-19T21:31:03.000000001Z", {"origin": str(EPOCH)}),
        ("2025-12-20 03:01:03,000000001+05:30", {"origin": EPOCH}),
        ("20251219T133103.000000001-08", {"origin": EPOCH}),
        ("19.12.2025 21:34:00.00000006", {"origin": "2025-12-19T21:31", "unit": 60}),
        ("21:31:03.000000001", {"origin": "21:31:00"}),
    ],
)
def test_stamps_are_exact_to_the_nanosecond(read, stamp, options):
    assert (times(read(lines(stamp), **options)), read.warnings) == ([Fraction("3.000000001")], [])


def test_a_date_in_a_column_of_its_own(read):
    text = "Date;Time;Action\n2025-12-31;23:59:59;a\n2026-01-01;00:00:01,5;a\n"
    assert times(read(text, origin="first")) == [0, Fraction(5, 2)]


def test_stamps_as_python_holds_them():
    start = datetime(2025, 12, 19, 21, 31, tzinfo=timezone.utc)
    dated = [("a", start + timedelta(seconds=1.5))]
    ros = [("a", SimpleNamespace(sec=EPOCH + 1, nanosec=500_000_000))]
    for steps, origin in ((dated, start), (ros, start), ([("a", timedelta(seconds=1.5))], None)):
        assert [entry.time for entry in read_trace(steps, origin)] == [Fraction(3, 2)]


def test_local_time_is_not_guessed(read):
    with pytest.raises(FormatError, match="without a time zone, but the origin is a number"):
        read(lines("2025-12-19T21:31:00"), origin=EPOCH)


@pytest.mark.parametrize(
    ("stamps", "options", "named"),
    [
        ([EPOCH], {}, ["--origin"]),
        ([EPOCH], {"unit": 3600}, ["--origin"]),
        ([EPOCH * 1000], {}, ["--origin", "--unit"]),
        ([EPOCH * 10**9], {"origin": "first"}, ["--unit"]),
        ([EPOCH * 10**9], {"origin": EPOCH, "unit": 10**9}, ["--origin"]),
        ([EPOCH], {"origin": EPOCH + 1}, ["--origin"]),
        (["2025-12-19T21:31:00Z"], {}, ["--origin"]),
        (["21:31:00"], {}, ["--origin"]),
        ([86_211.5, 86_219], {}, ["--origin"]),
        ([EPOCH], {"origin": 0}, []),
        ([1_500_000_000, 3 * 10**9], {"unit": 10**9}, []),
        ([5000], {}, []),
        ([0, EPOCH], {}, []),
        ([], {}, ["no step"]),
    ],
)
def test_stamps_that_do_not_count_from_zero_earn_a_warning(read, stamps, options, named):
    read(lines(*stamps), **options)
    assert len(read.warnings) == len(named)
    assert all(option in text for option, text in zip(named, read.warnings, strict=True))


def test_what_a_spreadsheet_says_of_its_times_is_passed_on(read):
    read("action;time\na;1,76618E+09\n", origin="first")
    assert ["rounded" in text for text in read.warnings] == [True]
    assert times(read("action;timestamp;time\na;7;5\n")) == [5]
    assert ["not 'timestamp'" in text for text in read.warnings] == [True]
    assert times(read("action;Time [ms]\na;5\n")) == [5]
    assert ["--unit" in text for text in read.warnings] == [True]


@pytest.mark.parametrize("options", [{"unit": 0}, {"unit": "slow"}, {"origin": "last"}])
def test_bad_options_are_refused_before_reading(options):
    with pytest.raises(ValueError, match=r"above zero|not a time"):
        read_trace("no such file", **options)


def test_an_endless_table_streams():
    rows = ((n, f"a;{n},5" if n else "action;time") for n in count())
    assert list(islice(tables.table_steps(rows, Columns(), Timebase()), 2))[1] == (2, "a", "2.5")


@pytest.mark.parametrize("text", ["1" + "0" * 5000, "1/3" + "0" * 5000])
def test_a_time_of_5001_digits(read, text):
    assert written(exact(text)) == readable(exact(text)) == text
    assert times(read(lines(text))) == [10**5000 if "/" not in text else Fraction(1, 3 * 10**5000)]
    with pytest.raises(ValueError, match="too long"):
        exact(text * 5)


def test_mutated_files_are_read_or_refused_with_a_place(read, tmp_path):
    rng, refused, count = random.Random(0), 0, sized(250, 600)
    for _ in range(count):
        try:
            read(mutated(rng.choice(FORMS), rng))
        except FormatError as error:
            assert str(error).startswith(str(tmp_path / "trace"))
            refused += 1
    assert 0 < refused < count
