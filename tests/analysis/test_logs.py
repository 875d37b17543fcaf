"""Logs whose columns or stamps are not plain, lines with only a time, journals and bags."""

import json
import sys
from fractions import Fraction

import pytest
from support import cli, cli_json

import gocos_pl
from gocos_pl import FormatError
from gocos_pl.analysis.traces import read_trace
from gocos_pl.controller.journal_lines import header_line, left_out_line

LIFT = """
prim_action(go).  prim_action(lift).  poss(_, true).
duration(go, 2, 6).  duration(lift, 1, 2).
proc(main, [go, lift]).
"""
STEPS = [("start(go(a,b))", 0), ("end(go(a,b))", Fraction("6.9"))]


@pytest.fixture(scope="module")
def lift():
    return gocos_pl.load(text=LIFT)


@pytest.fixture
def read(tmp_path):
    def reader(text, origin="first", **options):
        (tmp_path / "trace").write_text(text)
        reader.warnings = []
        found = read_trace(tmp_path / "trace", origin, warn=reader.warnings.append, **options)
        return [entry[:2] for entry in found]

    return reader


def table(header, first, second):
    rows = [header] * bool(header) + [first.format(STEPS[0][0]), second.format(STEPS[1][0])]
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    ("header", "part"),
    [
        *((f"sec,{name}", 900) for name in ("ms", "msec", "millis", "Milliseconds")),
        *((f"sec,{name}", 900_000) for name in ("us", "usec", "µs", "microseconds")),
        *((f"secs,{name}", 900_000_000) for name in ("ns", "nsecs", "nanosec")),
        ("tv_sec,tv_usec", 900_000),
        ("time_s,time_us", 900_000),
        ("stamp.sec,stamp.ms", 900),
        ("time,usec", 900_000),
    ],
)
def test_seconds_and_their_parts(read, header, part):
    text = table(f"{header},action", "100,0,{}", f"106,{part},{{}}")
    assert (read(text), read.warnings) == (STEPS, [])
    names = header.split(",")
    records = [(100, 0, STEPS[0][0]), (106, part, STEPS[1][0])]
    if names[0] != "time":
        lines = [json.dumps(dict(zip([*names, "action"], one, strict=True))) for one in records]
        assert read("\n".join(lines)) == STEPS


@pytest.mark.parametrize(
    ("whole", "name", "part"),
    [
        ("wall_sec", "wall_usec", 900_000),
        ("rxSeconds", "rxMillis", 900),
        ("msg.header.stamp.sec", "msg.header.stamp.nanosec", 900_000_000),
    ],
)
def test_chosen_seconds_keep_their_parts(read, whole, name, part):
    text = table(f"{whole},action,sent_ms,{name}", "100,{},1,0", f"106,{{}},2,{part}")
    assert (read(text, time_column=whole), read.warnings) == (STEPS, [])
    with pytest.raises(FormatError, match="could be meant"):
        read("wall_sec,wall_ms,wall_us,action\n1,2,3,a\n", time_column=1)


@pytest.mark.parametrize("key", ["time", "timestamp"])
def test_a_key_that_may_be_a_part_of_the_time_is_not_dropped_in_silence(read, key):
    step = {key: 6, "action": "a", "usec": 900_000}
    assert read(json.dumps(step), origin=0) == [("a", 6)]
    assert 'the key "usec" is ignored' in read.warnings[0]


@pytest.mark.parametrize(
    ("header", "first", "second", "options"),
    [
        ("%time,field.data", "1700000000000000000,{}", "1700000006900000000,{}", {"unit": "1e9"}),
        ("", "1700000000,0,,{}", "1700000006,900000000,,{}", {}),
        ("", "1700000000,0,base_link,{},0.5", "1700000006,900000000,base_link,{},0.5", {}),
        ("", "3,{}", "9.9,{}", {}),
        ("time,action", "0 days 23:59:58,{}", "1 days 00:00:04.900000,{}", {}),
        ("time,action", "23:59:58,{}", '"1 day, 0:00:04.9",{}', {}),
        ("time,action", "P0DT0H0M0S,{}", "PT6.9S,{}", {"origin": 0}),
        ("time,action", "19/12/2025 21:31:10,{}", "19/12/2025 21:31:16.9,{}", {}),
        ("time,action", "12/19/2025 11:59:58 AM,{}", "12/19/2025 12:00:04.9\u202fPM,{}", {}),
        ("time,action", "30/11/2025 23:59:58,{}", "01/12/2025 00:00:04.9,{}", {}),
        ("time,action", "11/12/2025 23:59:58,{}", "11/13/2025 00:00:04.9,{}", {}),
        ("time,ms,action", "21:31:10,100,{}", "21:31:17,0,{}", {}),
        ("when,what", "1,{}", "7.9,{}", {"time_column": "When", "action_column": "what"}),
        ("Run 7\nn,when,what", "1,1,{}", "2,7.9,{}", {"time_column": 2, "action_column": "3"}),
        ("", "1,1,{}", "2,7.9,{}", {"time_column": 2}),
        ("time,sent,action", "0,1,{}", "9,7.9,{}", {"time_column": "sent"}),
        ("time;action;cmd", "1;x;{}", "7,9;y;{}", {"action_column": "cmd"}),
        ("sec,usec,cmd", "1,0,{}", "7,900000,{}", {"time_column": 1, "action_column": 3}),
        ("", "5,0,,{}", "11,900000000,,{}", {"time_column": 1, "action_column": 4}),
    ],
)
def test_each_log_gives_the_same_steps(read, header, first, second, options):
    assert (read(table(header, first, second), **options), read.warnings) == (STEPS, [])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("when,what\n0,start(go)\n", {}, "--time-column and --action-column"),
        ("1,0,start(go)\n", {}, "--time-column and --action-column"),
        ("time,action\n0,a\n", {"time_column": "when"}, "no column 'when'"),
        ("time,action\n0,a\n", {"time_column": 1, "action_column": 3}, "no row has"),
        ("time,action\n0,a\n", {"action_column": "time"}, '"time" is missing'),
        ("sec,usec,action\n1,1000000,a\n", {}, "usec whole from 0 to 999999"),
        ("sec;usec;action\n1;900.000;a\n", {}, "grouped digits"),
        ("sec,ms,us,action\n1,2,3,a\n", {}, "both 'ms' and 'us'"),
        ("time,action\n01/02/2025 10:00,a\n", {}, "day and month"),
        ("time,action\n13/02/2025 10:00,a\n02/14/2025 10:00,a\n", {}, "another order"),
        ("time,action\n#VALUE!,a\n1,b\n", {}, ":2: '#VALUE!' is not a time"),
        ("NaN,0,,start(go)\n", {}, "--time-column and --action-column"),
        ("time,action\n0,a\n", {"topic": "/steps"}, "not a bag"),
    ],
)
def test_what_cannot_be_told_is_refused(read, text, options, cause):
    with pytest.raises(FormatError, match=cause):
        read(text, **options)


def test_midnight(read):
    text = "time,action\n23:59:58,a\n00:00:02,a\n13:00:00,a\n00:00:01,a\n"
    assert [time for _, time in read(text)] == [0, 4, 46_802, 86_403]
    assert ["midnight" in warning for warning in read.warnings] == [True]
    assert read("time,action\n00:00:02,a\n", origin="23:59:00") == [("a", 62)]
    assert read("time,action\n20:00:00,a\n09:00:00,a\n")[1][1] < 0
    assert ["midnight" in warning for warning in read.warnings] == [True]


def test_the_command_takes_columns_and_doubts_days(tmp_path):
    (tmp_path / "lift.pl").write_text(LIFT)
    (tmp_path / "log").write_text("a,b\n46010.8965277778,start(go)\n46010.8965740741,end(go)\n")
    command = ("monitor", tmp_path / "lift.pl", "--trace", tmp_path / "log", "--origin", "first")
    assert cli(*command).exit_code == cli(*command, "--time-column", 0).exit_code == 2
    command += ("--time-column", "a", "--action-column", 2)
    _, answer = cli_json(*command)
    assert (answer["legal"], ["--unit" in one for one in answer["warnings"]]) == (False, [True])
    _, answer = cli_json(*command, "--unit", "1/86400")
    assert (answer["legal"], answer["warnings"]) == (True, [])


@pytest.mark.parametrize(
    ("steps", "illegal"),
    [
        ([(None, 1), ("start(go)", 1), (None, 7), ("end(go)", 7), (None, 99)], None),
        ([("start(go)", 1), (None, "7.001")], "time in go =< 6 must hold, but it is 6.001"),
        ([("start(go)", 1), (None, 5), ("end(go)", 4)], "time runs backwards"),
        ([("start(go)", 1), (None, 0)], "time runs backwards"),
    ],
)
def test_lines_with_only_a_time(lift, steps, illegal):
    found = gocos_pl.monitor(lift, steps)
    assert found.illegal is None if illegal is None else illegal in found.illegal
    assert found.steps == (1 if illegal else 2)


def test_the_origin_skips_what_has_only_a_time(read):
    rows = "time,battery,action\n3,0.94,\n5,,a\n6,0.93,\n"
    assert (read(rows), read.warnings) == ([(None, 0), ("a", 0), (None, 1)], [])
    assert read(rows, origin=4) == [(None, 0), ("a", 1), (None, 2)]
    assert (read('{"action": "a", "time": 1}\n{"time": 2}')[1], read.warnings) == ((None, 1), [])
    read('{"action": "a", "time": 1}\n{"acton": "b", "time": 2}\n{"acton": "c", "time": 3}')
    assert [':2: a line has "acton"' in warning for warning in read.warnings] == [True]


def test_time_alone_breaks_a_requirement_for_ever():
    problem = gocos_pl.load(text=LIFT, require="eventually([0, 9], occurs(end(lift)))")
    for time, broken in ((9, False), ("9.1", True)):
        found = gocos_pl.monitor(problem, [(None, time)], objective="forever", warn=print)
        assert (found.legal, found.broken) == (True, broken)


@pytest.mark.parametrize("tail", [b"", b'{"action": "en', b'{"action": "\xc3', b"\0\0\0\0"])
def test_a_journal(tmp_path, tail):
    doors = "rel_fluent(open). unknown(open, [true, false])."
    problem = gocos_pl.load(text=LIFT + doors, require="open")
    lines = [
        header_line({"version": 1, "world": 0, "values": {"open": "false"}}),
        '{"action": "start(go)", "time": "5000000", "measured": "5000000.1"}',
        left_out_line("knock", Fraction(5000001), "it is unknown"),
        '{"time": "5000002"}',
    ]
    path, warnings = tmp_path / "journal", []
    path.write_bytes("".join(f"{line}\n" for line in lines).encode() + tail)
    found = gocos_pl.monitor(problem, path, warn=warnings.append)
    assert (found.legal, found.steps, found.fits, found.satisfied) == (True, 1, (1,), False)
    assert [":3: " in warnings[0], *(":5: " in w and "torn" in w for w in warnings[1:])] == [
        True
    ] * (1 + bool(tail))
    assert gocos_pl.monitor(problem, path, world=0, warn=print).satisfied


def write_bag(path, storage, messages):
    """Each message is the nanoseconds at which it was recorded, its text, and maybe a stamp."""
    from rosbags import rosbag1, rosbag2
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS1_NOETIC if storage == "ros1" else Stores.LATEST)
    store.register(get_types_from_msg("std_msgs/Header header\nstring action", "my/msg/Step"))
    types = store.types
    if storage == "ros1":
        writer, serialize = rosbag1.Writer(path), store.serialize_ros1
    else:
        plugin = rosbag2.StoragePlugin[storage]
        writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
        serialize = store.serialize_cdr
    with writer:
        topics = {"/text": "std_msgs/msg/String", "/steps": "my/msg/Step"}
        text, steps = (writer.add_connection(*one, typestore=store) for one in topics.items())
        for received, action, stamp in messages:
            time = types["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
            header = types["std_msgs/msg/Header"](*[0] * (storage == "ros1"), time, "")
            step = types["my/msg/Step"](header, action)
            writer.write(steps, received, serialize(step, "my/msg/Step"))
            string = types["std_msgs/msg/String"](action)
            writer.write(text, received, serialize(string, "std_msgs/msg/String"))


@pytest.mark.parametrize("storage", ["ros1", "SQLITE3", "MCAP"])
def test_a_bag(lift, tmp_path, storage):
    path, zero = tmp_path / ("run.bag" if storage == "ros1" else "run"), 1_700_000_000 * 10**9
    late = zero + 6 * 10**9
    write_bag(path, storage, [(zero, "start(go)", zero), (late + 1, "end(go)", late)])

    def judged(path=path, **options):
        return gocos_pl.monitor(lift, path, origin="first", **options)

    assert (judged(topic="/steps").legal, judged(topic="steps").steps) == (True, 2)
    for found in (judged(topic="/text"), judged(topic="/steps", time_column="received")):
        assert "message 2: " in found.illegal
        assert "but it is 6.000000001" in found.illegal
    for topic in (None, "/none"):
        with pytest.raises(FormatError, match=r"the bag has /steps \(my/msg/Step\), /text"):
            judged(topic=topic)
    if storage != "ros1":
        (path / "metadata.yaml").unlink()
        assert judged(topic="/steps").steps == 2
        [path] = path.iterdir()
        assert judged(path, topic="/steps").steps == 2
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(FormatError, match="cannot be read"):
        judged(path, topic="/steps")


def test_a_bag_without_its_package(lift, tmp_path, monkeypatch):
    (tmp_path / "run.bag").write_bytes(b"#ROSBAG V2.0\n")
    monkeypatch.setitem(sys.modules, "rosbags.highlevel", None)
    with pytest.raises(FormatError, match=r"pip install 'gocos-pl\[bags\]'"):
        gocos_pl.monitor(lift, tmp_path / "run.bag")
