"""Graphs, charts and the report: they hold what they should, and names stay text."""

import html
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from html.parser import HTMLParser
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from exported import READERS
from samples import arbitrary, built, chain, solved
from support import DOMAINS, ROOT

import gocos_pl
from gocos_pl.analysis.narration import narrate
from gocos_pl.controller.automaton import Location, Rule
from gocos_pl.dbm.constraints import bound
from gocos_pl.output.export.phrases import condition
from gocos_pl.output.export.text import printable
from gocos_pl.output.report.axis import ROOM, Axis
from gocos_pl.output.report.lanes import Bar, Lane, lanes

SVG = "{http://www.w3.org/2000/svg}"
RAW = [
    'a"b',
    "\\",
    "\\N",
    "<b>",
    "&amp;",
    "]]>",
    "-->",
    "x\ny",
    "\r\x00\x1b",
    "\ud800",
    "é\u2028字",
]
TAGS = {
    *("html", "head", "meta", "title", "style", "body", "div", "h1", "h2", "h3", "p", "span", "a"),
    *("b", "code", "pre", "dl", "dt", "dd", "table", "thead", "tbody", "tr", "th", "td", "details"),
    *("summary", "label", "input", "svg", "g", "rect", "path", "text"),
}


class Page(HTMLParser):
    """Insists on known, properly nested tags, and on links that stay on the page."""

    def __init__(self, source):
        super().__init__()
        self.texts, self.ids, self.links, self._open = [], [], set(), []
        self.feed(source)
        assert not self._open
        assert len(set(self.ids)) == len(self.ids)
        assert self.links <= {f"#{name}" for name in self.ids}
        self.text = " ".join(self.texts).replace("\xa0", " ")

    def handle_starttag(self, tag, attrs):
        assert tag in TAGS
        self._open += [] if tag in ("meta", "input") else [tag]
        self.ids += [value for key, value in attrs if key == "id"]
        self.links |= {value for key, value in attrs if key in ("href", "src")}

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        if data.strip() and self._open[-1:] != ["style"]:
            self.texts.append(data)


def report(result, folder):
    result.save_report(folder / "report.html")
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def texts(picture):
    root = ElementTree.fromstring(picture.encode())
    return [element.text for element in root.iter(f"{SVG}text")]


def boxes(picture, kind):
    rectangles = ElementTree.fromstring(picture).iter(f"{SVG}rect")
    chosen = (one for one in rectangles if one.get("class").startswith(kind))
    return [[float(one.get(key)) for key in ("x", "y", "width", "height")] for one in chosen]


def graphviz(source):
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    done = subprocess.run(["dot", "-Tsvg"], input=source.encode(), capture_output=True, check=True)
    assert not done.stderr
    return done.stdout.decode()


def test_graphviz_reads_locations_rules_and_updates():
    controller = solved("camera_robot").controller
    drawn = graphviz(controller.export("dot"))
    assert drawn.count('class="node"') == controller.size + 1
    assert {"end(grasp)", "done"} <= set(texts(drawn))
    assert any(re.fullmatch(r"if 1 ≤ c\d ≤ 2", line) for line in texts(drawn))
    assert any(":= 0" in line for line in texts(drawn))


def test_graphviz_shows_names_as_they_are():
    shown = texts(graphviz(chain([*RAW, "w" * 20_000]).export("dot")))
    assert set(map(printable, RAW)) <= set(shown)


def test_even_raw_control_characters_stay_text():
    controller, expected = chain(RAW), set(map(printable, RAW))
    assert expected <= set(texts(controller.export("svg")))
    assert expected <= set(Page(controller._repr_html_()).texts)
    for form, read in READERS.items():
        actions = read(controller.export(form).encode().decode()).actions
        assert set(actions.values()) == expected
        assert all(re.fullmatch(r"a\w*", name, re.ASCII) for name in actions)


def test_a_domains_names_stay_text_in_every_output(tmp_path):
    result = solved("awkward")
    [play] = gocos_pl.simulate(result.problem, result.controller)
    actions = {event.action for event in play.run.events}
    assert len(actions) == 12
    for page in (report(result, tmp_path), Page(result._repr_html_()), Page(play._repr_html_())):
        assert actions <= set(page.texts)
        assert set(play.run.events[-1].fluents) <= set(page.texts)
    assert set(play.run.events[-1].fluents) <= set(texts(play._repr_svg_()))
    assert all(action in html.unescape(result.controller.export("svg")) for action in actions)
    assert texts(result.controller.export("svg"))
    assert actions <= set(texts(graphviz(result.controller.export("dot"))))


@pytest.mark.parametrize("name", ["camera_robot", "elevator", "level_crossing", 1, 2])
def test_the_layout_draws_every_location_inside_and_apart(name):
    controller = solved(name).controller if isinstance(name, str) else arbitrary(name)
    picture = controller.export("svg")
    nodes, (whole, *labels) = boxes(picture, "node"), boxes(picture, "paper")
    assert len(nodes) == controller.size
    assert all(0 <= x <= whole[2] - w and 0 <= y <= whole[3] - h for x, y, w, h in nodes + labels)
    for (x, y, w, h), (x2, y2, w2, h2) in combinations(nodes + labels, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y


def test_unconnected_locations_fill_rows():
    ends = [Location(True, (), (), (Rule((), None, ()),), ())] * 24
    picture = built(ends, starts=range(24))._repr_svg_()
    corners = {(x, y) for x, y, _, _ in boxes(picture, "node")}
    assert len(corners) == 24
    assert boxes(picture, "paper")[0][2] < 1000


def test_one_world_has_only_its_own_part():
    controller = solved("household").controller
    whole, own = controller.export("svg"), controller.export("svg", 1)
    assert "world 0" in whole and "world 1" in own and "world 0" not in own
    assert len(boxes(own, "node")) < len(boxes(whole, "node"))


@pytest.mark.parametrize(
    ("constraints", "words"),
    [
        ([(1, 0, bound(3, False)), (0, 1, bound(-2, True))], "1 < c1 ≤ 1.5"),
        ([(1, 0, bound(4, False)), (0, 1, bound(-4, False))], "c1 = 2"),
        ([(2, 1, bound(2, True)), (0, 2, bound(-2, False))], "c1 − c2 > -1 and c2 ≥ 1"),
        ([(1, 0, bound(4, False)), (1, 0, bound(4, True))], "c1 < 2"),
    ],
)
def test_conditions_in_words(constraints, words):
    assert condition(tuple(constraints), 2) == words


def test_the_axis_is_proportional_but_keeps_steps_apart():
    axis = Axis([Fraction(t) for t in (0, 0, 0, 1, "1.0001", "3.0001")], 100, 600)
    gaps = [b - a for a, b in pairwise(axis.xs)]
    assert gaps == pytest.approx([ROOM, ROOM, 200 - ROOM, ROOM, 400 - 2 * ROOM])
    assert (axis.at(Fraction(0), False), axis.at(Fraction(0), True)) == (100, 100 + 2 * ROOM)
    assert axis.at(Fraction(1, 2), False) == pytest.approx(axis.xs[2] + gaps[2] / 2)


def test_lanes_pair_starts_with_ends_across_parts():
    text = "prim_action(a). prim_action(b). poss(_, true). duration(a, 1, 1). rel_fluent(p). "
    problem = gocos_pl.load(text=text + "causes_true(b, p, true). proc(main, [a, b, a]).")
    [play] = gocos_pl.simulate(problem)
    assert lanes(play.run, 1, 4) == (
        [Lane("a", [Bar(1, 2, "true"), Bar(4, None, "true")], [2, 4]), Lane("b", [], [3])],
        [Lane("p", [Bar(3, None, "true")], [])],
    )


def test_the_report_of_a_controller(tmp_path):
    result = solved("household")
    page = report(replace(result, warnings=["mind the <gap>"]), tmp_path)
    assert {"Controllable", "Warning: mind the <gap>"} <= set(page.texts)
    assert "◇[0, 90] occurs(end(put(cup)))" in page.texts
    assert f"household.pl:{result.problem.requirements[-1].line}" in page.texts
    assert page.ids == [f"L{number}" for number in range(result.controller.size)]
    samples = [text for text in page.texts if text.startswith("The environment acts")]
    assert len(samples) == 3
    assert {re.search(r"world (\d)", text)[1] for text in samples} == {"0", "1"}


def test_the_report_lists_every_action_without_slack(tmp_path):
    instants = [f"act({k})" for k in range(50)]
    result = replace(solved("camera_robot"), instants=instants, may_not_finish=True)
    assert {*instants, *result.cautions} <= set(report(result, tmp_path).texts)


def test_the_failing_interval_is_marked_where_it_lies(tmp_path):
    result = solved("glue")
    run, page = result.losing_run, report(result, tmp_path)
    interval = run.violations[0].fault.interval
    assert {"Uncontrollable", f"interval {interval}", "fails below"} <= set(page.texts)
    [(x, _, width, _)] = boxes(run._repr_svg_(), "bad wash")
    root = ElementTree.fromstring(run._repr_svg_())
    ticks = {t.text: float(t.get("x")) for t in root.iter(f"{SVG}text") if t.text[0].isdigit()}
    for time, place in ticks.items():
        assert (x <= place <= x + width) == (Fraction(time) in interval)


@pytest.mark.parametrize(
    ("program", "mark"), [("while(true, a)", "can repeat forever"), ("[a, ?(false)]", "stuck")]
)
def test_loops_and_stuck_places_are_shown(program, mark, tmp_path):
    problem = gocos_pl.load(text=f"prim_action(a). poss(a, true). proc(main, {program}).")
    result = gocos_pl.synthesize(problem)
    page = report(result, tmp_path)
    assert mark in page.texts
    assert result.losing_run.note[1:] in page.text


def test_a_chart_tells_how_each_action_closed():
    problem = gocos_pl.load(ROOT / "tests/controller/fixtures/domain_2.pl").at_depth(1)
    actions = ["call", "start(look)", "end(look,true)", "start(dock)", "failed(dock)", "report"]
    actions += ["call", "start(look)", "end(look,true)", "start(dock)", "cancel(dock)"]
    trace = list(zip(actions, map(Fraction, [0, 0, 1, 1, 5, 5, 5, 5, 6, 6, 9]), strict=True))
    run = narrate(problem.arena, problem.starts[0], [], 0, trace, "cut")
    rows = {lane.name: lane for lane in lanes(run, 0, len(trace))[0]}
    assert list(rows) == ["call", "look", "dock", "report"]
    assert [span.outcome for span in rows["look"].spans] == ["reads true"] * 2
    assert rows["dock"].spans == [Bar(4, 5, "true", "failed"), Bar(10, 11, "true", "cancelled")]
    assert {"dock from 1 to 5: failed", "cancelled"} <= set(Page(run._repr_svg_()).texts)
    assert len(boxes(run._repr_svg_(), "bad bar")) == 1


def test_an_action_of_the_domain_that_is_named_like_a_closing_has_its_own_row():
    text = "prim_action(a). prim_action(cancel(a)). poss(_, true). duration(a, 1, 2). "
    [play] = gocos_pl.simulate(gocos_pl.load(text=text + "proc(main, [a, cancel(a)])."))
    assert lanes(play.run, 0, 3)[0] == [
        Lane("a", [Bar(1, 2, "true")], [1, 2]),
        Lane("cancel(a)", [], [3]),
    ]


def test_the_report_of_an_endless_task(tmp_path):
    result = solved("service_robot", slack=1)
    page = report(replace(result, cause=["a <sum>", "of two"]), tmp_path)
    assert {"forever", "slack", "idle", "a <sum>\nof two"} <= set(page.texts)
    assert "done" not in page.texts
    assert "objective forever with a slack of 1" in result.controller.export("dot")


def test_the_report_of_an_unknown_verdict(tmp_path):
    result = gocos_pl.synthesize(gocos_pl.load(DOMAINS / "elevator.pl"), node_limit=5)
    page = report(result, tmp_path)
    assert "Unknown" in page.texts
    assert result.reason[1:] in page.text


def test_a_thousand_locations_and_steps_are_all_there_in_parts(tmp_path):
    text = "prim_action(a(N)) :- between(1, 1000, N). poss(_, true). "
    text += "proc(main, P) :- findall(A, prim_action(A), P)."
    result = gocos_pl.synthesize(gocos_pl.load(text=text))
    page = report(result, tmp_path)
    assert len(page.ids) == 1001
    assert page.texts.count("Steps 951 to 1,000, time 0 to 0") == 3
    assert len(boxes(result.controller._repr_svg_(), "node")) < 100
    assert len(boxes(result.controller.export("svg"), "node")) == 1001


def test_a_live_run_shows_where_it_stands():
    run = solved("camera_robot").controller.start()
    run.observe(run.advise().action, "1/3")
    page = Page(run._repr_html_())
    assert page.texts[:4] == ["time", "1/3", "finished", "no"]
    assert f"{run.advise().action} at 1/3" in page.texts
    assert page.texts[page.texts.index("age of ◇[0, 12] holding") - 1] == "1/3"


def test_export_and_the_executor_load_no_engine_and_no_prolog(tmp_path):
    solved("camera_robot").controller.save(tmp_path / "c.json")
    script = """
import sys, gocos_pl
controller = gocos_pl.Controller.load(sys.argv[1])
for form in ("dot", "svg", "uppaal", "tchecker"):
    controller.export(form)
controller._repr_html_(), controller.start()._repr_html_(), gocos_pl.Executor(controller, print)
print(*sys.modules)
"""
    command = [sys.executable, "-c", script, tmp_path / "c.json"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "gocos_pl.output.export" in loaded
    assert not re.search(r"gocos_pl\.(domain|engines|analysis|game|zones|regions)|pyswip", loaded)


def test_the_instances_of_a_rule_share_a_row_that_shows_the_one_that_fails(tmp_path):
    text = """prim_action(a). poss(a, true). duration(a, 0, 2). proc(main, a).
    require(eventually([0, T], occurs(end(a)))) :- member(T, [4, 3, 1]).
    require(eventually(occurs(start(a))))."""
    report(gocos_pl.synthesize(gocos_pl.load(text=text)), tmp_path)
    html = next(tmp_path.glob("*.html")).read_text("utf-8")
    rule, _ = re.search(r"<tbody>(.*?)</tbody>", html, re.DOTALL)[1].strip().split("\n")
    shown, folded = rule.split("<details>")
    assert "fails below" in shown and "[0, 1]" in shown
    assert "and 2 more" in folded and "[0, 4]" in folded and "[0, 3]" in folded
