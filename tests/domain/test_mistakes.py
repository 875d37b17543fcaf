"""Each mistake is named, and placed where it was made."""

import re

import pytest
from click.testing import CliRunner
from frontend import MAIN, ROBOT, errors, load, warnings
from support import PROBLEMS, cli_json

import gocos_pl
from gocos_pl.cli import gocos


@pytest.mark.parametrize("name", ["check", "synth"])
@pytest.mark.parametrize("path", sorted(PROBLEMS.glob("mistakes/*.pl")), ids=lambda path: path.stem)
def test_known_mistakes(name, path):
    status, culprit = re.search(r"exit=(\d) names=(\S+)", path.read_text("utf-8")).groups()
    result = CliRunner().invoke(gocos, [name, str(path)], catch_exceptions=False)
    assert result.exit_code == int(status)
    assert culprit in result.output
    assert path.name in result.output


OPEN = "prim_action(fly(_)). poss(fly(_), true). rel_fluent(seen(_)). "
LASTS = "duration(grasp, 1, 2). "
# The clause, with ` before the place that the message must point at, and what it must say.
RELATIVES = [
    ("prim_action(wave). poss(`wav, true).", "did you mean wave?"),
    ("poss(boot, `camra_on).", "did you mean camera_on?"),
    ("poss(boot, `plase = hall).", "did you mean place?"),
    ("poss(boot, place = `kitchn).", "did you mean kitchen?"),
    ("poss(boot, `plase > 2).", "did you mean place?"),
    ("poss(boot, `nge(camera_on)).", "did you mean neg(camera_on)?"),
    ("poss(boot, `grasp).", "is an action, not a condition"),
    ("poss(boot, `eventually(camera_on)).", "belongs in a specification"),
    ("poss(boot, some(r, `rooms, place = r)).", "did you mean room(_)?"),
    ("poss(boot, true) :- `rom(hall).", "did you mean room(hall)?"),
    ("`poss(boot, _).", "cannot be a variable"),
    ("causes_true(`bot, camera_on, true).", "did you mean boot?"),
    ("causes_true(`go, camera_on, true).", "did you mean go/1?"),
    ("causes_true(`go(garden), camera_on, true).", "not a declared instance"),
    ("causes_true(`end(boot), camera_on, true).", "boot has no duration"),
    ("causes_false(boot, `camra_on, true).", "did you mean camera_on?"),
    ("causes_false(boot, camera_on, `tru).", "did you mean true?"),
    ("causes_val(boot, camera_on, `bright, true).", "true or false"),
    ("`causes_val(boot, place, hall).", "takes 4 arguments"),
    ("`cause_true(boot, camera_on, true).", "did you mean causes_true/3?"),
    ("`causes(boot, place, hall, true).", "its effects would be lost"),
    ("ssa(`camra_on, _, true).", "did you mean camera_on?"),
    ("ssa(camera_on, A, A = `bot).", "did you mean boot?"),
    ("initially(`camra_on, true).", "did you mean camera_on?"),
    ("initially(camera_on, `yes).", "true or false"),
    ("`initialy(camera_on, true).", "did you mean initially/2?"),
    ("`initially(camera_on, true, 0). lit :- initially(camera_on, true).", "takes 2 arguments"),
    ("prim_action(`3).", "cannot be declared"),
    ("env_action(`grsp).", "did you mean grasp?"),
    ("env_action(`opens).", "declare it with prim_action"),
    ("unknown(`part, [a, b]).", "declare it with rel_fluent or fun_fluent"),
    ("poss(boot, `c > 1).", "only a guard or a deadline"),
    ("poss(boot, `implies(camera_on, true)).", "did you mean impl(camera_on, true)?"),
    ("deadline(camera_on, `d =< _).", "not a declared clock"),
    ("guard(`grsp, c > 1).", "did you mean grasp?"),
    ("guard(grasp, `d > 1).", "not a declared clock"),
    ("guard(grasp, `d > T) :- between(1, 2, T).", "not a declared clock"),
    ("guard(grasp, c > `soon).", "not a time"),
    ("guard(grasp, c > `-1).", "cannot be negative"),
    ("guard(grasp, `neg(c < 1)).", "is not a guard"),
    ("resets(grasp, `d, true).", "not a declared clock"),
    ("resets(grasp, c, `camra_on).", "did you mean camera_on?"),
    ("deadline(camera_on, `c > 1).", "upper bound"),
    ("deadline(`camra_on, c < 1).", "did you mean camera_on?"),
    ("duration(`grsp, 1, 2).", "did you mean grasp?"),
    ("duration(grasp, `3, 2).", "above its greatest"),
    ("duration(grasp, `inf, inf).", "not a time"),
    ("duration(grasp, 1, `1/0).", "not a time"),
    ("`duration(grasp, 1).", "takes 3 arguments"),
    ("exog_action(rain). duration(`rain, 1, 2).", "is exogenous"),
    ("exog_limit(`many).", "whole number"),
    ("objective(`fast).", "finish or safe"),
    ("objective(safe). objective(`finish).", "declared both"),
    ("unknown(`plase, [hall]).", "did you mean place?"),
    ("unknown(place, `[]).", "list of the values"),
    ("unknown(camera_on, [true, `maybe]).", "true or false"),
    ("assume(`camra_on).", "did you mean camera_on?"),
    ("`assume(camera_on).", "no initial state"),
    ("maintenance([`bot]).", "did you mean boot?"),
    ("maintenance(`go(kitchn)).", "did you mean go(kitchen)?"),
    ("maintenance(`whle(true, boot)).", "did you mean while(true, boot)?"),
    ("maintenance(`ndet(boot, boot, boot)).", "did you mean ndet/2?"),
    ("maintenance(`conc([boot, boot, boot])).", "conc(A, conc(B, C)), or write rconc([A, B, C])"),
    ("poss(boot, `and(true, true, camera_on)).", "nest it as in and(A, and(B, C))"),
    ("maintenance(`camera_on).", "a test is written ?(camera_on)"),
    ("exog_action(rain). maintenance(`rain).", "a program cannot take it"),
    ("proc(tour(hall), []). maintenance(`tour(hal)).", "did you mean tour(hall)?"),
    ("require(`eventualy(camera_on)).", "did you mean eventually(camera_on)?"),
    ("require(eventually(occurs(`go(kitchn)))).", "did you mean go(kitchen)?"),
    ("require(eventually(`running(boot))).", "boot has no duration"),
    ("require(eventually(`[2, open(2)], camera_on)).", "holds no time"),
    ("require(eventually(`5, camera_on)).", "not an interval"),
    ("require(eventually([0, `soon], camera_on)).", "not a time"),
    ("require(`some(r, eventually(place = r))).", "needs a domain"),
    ("require(always((`camera_on -> eventually(place = hall)))).", "write impl(F, G)"),
    ("require(`all(r, _, eventually(place = r))).", "where the domain of all should"),
    ("forbid(always(`camra_on)).", "did you mean camera_on?"),
    ("`requires(eventually(camera_on)).", "did you mean require/1?"),
    ("`:- objective(safe).", "write it without :-"),
    ("proc(ready, `[boot]). poss(grasp, ready).", "is a program, not a condition"),
    (OPEN + "forbid(eventually(occurs(fly(`kitchn)))).", "did you mean kitchen?"),
    (OPEN + "forbid(eventually(seen(`kitchn))).", "did you mean kitchen?"),
    (OPEN + "require(all(r, [hall, `kitchn], always(neg(seen(r))))).", "did you mean kitchen?"),
    (OPEN + "duration(fly(`kitchn), 1, 2).", "did you mean kitchen?"),
    (OPEN + "forbid(eventually(occurs(fly(`place)))).", "replaced by its value"),
    ("min_slack(`-1).", "cannot be negative"),
    ("objective(`forevr).", "did you mean forever?"),
    ("deadline(camera_on, `or(c < 1, c < 2)).", "only a guard"),
    ("guard(grasp, or(c < 1, `d > 2)).", "not a declared clock"),
    ("guard(grasp, c > `place).", "reads the fluent place"),
    ("cancellable(`grasp, true).", "has no duration"),
    ("exog_failure(`grsp, true).", "did you mean grasp?"),
    ("exog_action(rain). exog_failure(`rain, true).", "is exogenous"),
    (LASTS + "exog_failure(grasp, `camra_on).", "did you mean camera_on?"),
    (LASTS + "`exog_failure(grasp).", "takes 2 arguments"),
    (LASTS + "`cancelable(grasp, true).", "did you mean cancellable/2?"),
    (LASTS + "cancellable(`start(grasp), true).", "write grasp here"),
    (LASTS + "prim_action(cancel(_)). `cancellable(grasp, true).", "is an action already"),
    ("causes_true(`failed(boot), camera_on, true).", "boot has no duration"),
    ("senses(`bot, camera_on).", "did you mean boot?"),
    ("senses(boot, `camra_on).", "did you mean camera_on?"),
    ("senses(boot, `place).", "add sensed_value(place, V, true) :- member(V, ["),
    ("`sense(boot, camera_on).", "did you mean senses/2?"),
    ("sensed_value(`plase, hall, true).", "did you mean place?"),
    ("sensed_value(camera_on, `maybe, true).", "true or false"),
    ("duration(grasp, `3, 2, camera_on).", "above its greatest"),
    ("duration(grasp, 1, 2, `camra_on).", "did you mean camera_on?"),
    ("`duration(grasp, 1, _, camera_on).", "nothing binds"),
    ("duration(`boot, 1, 2, camera_on).", "none of its durations applies"),
    ("require(always(once([0, 1], `eventually(camera_on)))).", "cannot stand inside once"),
    ("require(always(`historically(camera_on))).", "write historically([0, inf], camera_on)"),
    ("poss(boot, `once([0, 1], camera_on)).", "belongs in a specification"),
    ("maintenance(set(`camra_on)).", "did you mean camera_on?"),
    ("maintenance(gexec(`camra_on, boot)).", "did you mean camera_on?"),
    (OPEN + "causes_true(boot, seen(`place), true).", "the condition X = place"),
    (OPEN + "initially(seen(`place), true).", "not replaced by its value"),
    ("duration(boot, 1, 2) :- `camera_on.", "as in duration(boot, 1, 2, camera_on)"),
    ("poss(grasp, true) :- `camera_on.", "move it into a condition"),
    ("ready :- `camera_on. poss(grasp, ready).", "define a condition by proc(ready, Condition)"),
    (LASTS + "maintenance(`start(grasp)).", "write grasp. To let the controller break it off"),
    ("maintenance(`boot / grasp).", "write ndet(boot, grasp)"),
    ("maintenance((`boot, grasp)).", "write [boot, grasp]"),
    ("`room(a), room(b).", "full stop, not with a comma"),
    ("`:- include(nowhere).", "cannot find the file nowhere"),
    ("`:- [Rooms].", "in quotes"),
    ("`:- use_module(library(nowhere)).", "has no library(nowhere)"),
]


@pytest.mark.parametrize(("marked", "advice"), RELATIVES)
def test_relatives(marked, advice):
    clause = marked.replace("`", "")
    (error,) = errors(ROBOT + MAIN + clause)
    assert advice in error.message
    assert error.line == (ROBOT + MAIN).count("\n") + 1
    assert (error.source, error.column) == (clause, marked.index("`") + 1)


def test_all_mistakes_come_at_once_with_a_caret(tmp_path):
    path = tmp_path / "robot.pl"
    wrong = "room(garden.\nproc(main, [bot,\n\tgrsp]).\nguard(grasp, d > 1).\n"
    path.write_text(wrong + ROBOT)
    status, answer = cli_json("check", path)
    assert status == 2
    assert [error["line"] for error in answer["errors"]] == [1, 2, 3, 4]
    assert cli_json("synth", path) == (status, answer)
    shown = CliRunner().invoke(gocos, ["check", str(path)]).output
    assert f"{path}:3:2: grsp is not" in shown
    assert "\n    \tgrsp]).\n    \t^\n" in shown


def test_the_usual_spelling_of_at_most():
    (error,) = errors(ROBOT + MAIN + "guard(grasp, c <= 1).")
    assert "writes =< for <=" in error.message


def test_a_clause_that_cannot_be_read_brings_no_further_errors():
    (error,) = errors("prim_action(wave.\npos_ok.\nproc(main, wave).")
    assert (error.line, "syntax error" in error.message) == (1, True)


@pytest.mark.parametrize(
    ("clauses", "advice"),
    [
        ("fun_fluent(load). poss(lift, load > 1).", "load is read before it has a value"),
        ("poss(lift, place).", "its value is kitchen"),
        ("poss(lift, place > 1).", "kitchen is not a number"),
        ("poss(lift, 1 / 0 > 1).", "divides by zero"),
        ("poss(lift, heavy). heavy :- throw(oops).", "it throws oops"),
        ("poss(lift, and(camera_on, Ready)).", "nothing has bound it"),
        ("poss(lift, some(r, Rooms, place = r)).", "is not a domain"),
        ("poss(lift, X = f(X)).", "contain itself"),
        ("poss(lift, _ > 1).", "has no value yet"),
        ("poss(lift, true). causes_val(lift, place, _, true).", "which value place gets"),
    ],
)
def test_mistakes_that_show_only_in_a_run(clauses, advice):
    text = ROBOT + "prim_action(lift). proc(main, [boot, go(kitchen), lift]).\n" + clauses
    (error,), _ = gocos_pl.check(text=text)
    assert advice in error.message
    assert error.line == text.count("\n") + 1


def test_a_late_mistake_stops_the_search_too():
    text = "prim_action(a). poss(a, true). fun_fluent(f). proc(main, [" + "a, " * 60 + "?(f = 1)])."
    problem = load(text)
    with pytest.raises(gocos_pl.DomainError, match="f is read before it has a value"):
        gocos_pl.synthesize(problem)


@pytest.mark.parametrize(
    ("clauses", "warning"),
    [
        ("prim_action(wave).", "wave has no poss"),
        ("rel_fluent(dark). require(eventually(dark)).", "no action changes dark"),
        ("require(always(or(camera_on, true))). require(always(true)).", "holds whatever happens"),
        ("require(eventually(false)).", "fails whatever happens"),
        ("causes_val(go(_), place, hall, true).", "kitchen wins over hall"),
        ("maintenance(?(some(r, neg(place = r)))).", "first appears under a negation"),
        ("fun_fluent(n). causes_val(boot, n, n + 1, true).", "not its value"),
        ("duration(boot, 0, T) :- T is 1 / 3.", "is read as 1/3"),
        ("maintenance(interrupt(true, ?(false))).", "never finishes"),
        ("duration(boot, 1, 2). causes_false(A, camera_on, A = boot).", "never sees boot"),
        ("duration(boot, 1, 2). resets(A, c, neg(A = boot)).", "never sees boot"),
        ("require(always(place \\= garden)).", "place never has that value"),
        (OPEN + "maintenance(fly(kitchn)).", "did you mean kitchen?"),
        (OPEN + "initially(seen(kitchn), true).", "did you mean kitchen?"),
        (OPEN + "forbid(eventually(occurs(fly(moon)))).", "moon, in fly(moon), is named nowhere"),
        ("require(eventually(place = Kitchen)).", "Kitchen begins with a capital"),
        ("duration(Boot, 1, 2).", "Boot begins with a capital"),
        ("require(eventually(place = R)) :- room(R), R = attic.", "asks for nothing"),
        ("fun_fluent(n). initially(n, 0). causes_val(boot, n, N, N = n + 1).", "does not compute"),
        ("poss(fly, true).", "fly is not a declared action"),
        ("fun_fluent(last). causes_val(boot, last, place, true).", "gets the name place"),
        (LASTS + "forbid(eventually(occurs(cancel(grasp)))).", "no cancellable/2 is declared"),
        ("require(always(once(camera_on))).", "write once([0, inf], camera_on)"),
        ("min_slack(1). poss(boot, min_slack(1)).", "read as your own predicate"),
        ("prim_action(wave). poss(wave, camra_on).", "did you mean camera_on?"),
    ],
)
def test_warnings(clauses, warning):
    assert warning in warnings(ROBOT + MAIN + clauses)


def test_a_sound_domain_gets_no_warning():
    assert warnings(ROBOT + MAIN + "require(eventually([0, 3], place = kitchen)).") == ""


def test_mistakes_in_arguments_point_into_them():
    (error,) = errors(ROBOT + MAIN, require="eventually(camra_on)")
    assert (error.file, error.column, error.source) == ("<require>", 12, "eventually(camra_on)")
    (error,) = errors(ROBOT + "proc(tour, boot).", program="tuor")
    assert "did you mean tour?" in error.message


def test_pairs_that_are_not_declared_earn_one_warning_for_each_name():
    text = """box(B) :- member(B, [a, b, c]). pair(X, Y) :- box(X), box(Y), X \\= Y.
    rel_fluent(on(X, Y)) :- pair(X, Y). prim_action(put(X, Y)) :- pair(X, Y). poss(_, true).
    causes_true(put(X, Y), on(X, Y), true). causes_false(put(X, _), on(X, X), true).
    proc(main, pi(x, box, pi(y, box, [?(neg(on(x, y))), put(x, y)])))."""
    said = warnings(text)
    assert [said.count(end) for end in ("never possible", "as false", "is lost")] == [1, 1, 1]
