"""IndiGolog files as people write them."""

import pytest
from frontend import MAIN, ROBOT, errors, fluents_after, load, runs, verdict, warnings

import gocos_pl

RUN = {"boot go(kitchen) grasp"}
LETTERS = "prim_action(a). prim_action(b). prim_action(c).\nposs(_, true).\n"


@pytest.mark.parametrize(
    "directive",
    [
        "dynamic controller/1, seen/2",
        "dynamic([seen/1])",
        "discontiguous proc/2, poss/2",
        "multifile(user:poss/2)",
        "use_module(library(lists))",
        "use_module(library(lists), [member/2])",
        "ensure_loaded(library(apply))",
        "style_check(-discontiguous)",
        "module(robot, [proc/2])",
        "table room/1",
        "writeln('loading')",
    ],
)
def test_directives_that_change_nothing(directive):
    problem = load(f":- {directive}.\n{ROBOT}{MAIN}")
    assert (runs(problem), problem.warnings) == (RUN, [])


def test_a_dynamic_predicate_without_clauses_is_false():
    text = ":- dynamic chosen/1.\nproc(main, P) :- chosen(P), !.\nproc(main, b).\n"
    assert runs(load(LETTERS + text)) == {"b"}


def test_operators_hold_in_later_files_and_in_arguments(tmp_path):
    (tmp_path / "first.pl").write_text(":- op(700, xfx, then).\n" + LETTERS)
    problem = gocos_pl.load(
        tmp_path / "first.pl", text="proc(P then Q, [P, Q]).", program="b then a"
    )
    assert runs(problem) == {"b a"}


@pytest.mark.parametrize(
    "directive",
    ["include(parts/robot)", "consult('parts/robot.pl')", "ensure_loaded('parts/robot')"],
)
def test_neighbouring_files_are_read_once_each(tmp_path, directive):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "robot.pl").write_text(":- ['../main', task].\n" + ROBOT)
    (tmp_path / "parts" / "task.pl").write_text("proc(main, []). maintenance(boot).")
    (tmp_path / "main.pl").write_text(f":- {directive}.\n:- [parts/task].")
    problem = gocos_pl.load(tmp_path / "main.pl", tmp_path / "parts" / "task.pl")
    assert problem.arena.remaining(problem.starts[0].configuration) == ["conc(main, boot)"]


def test_a_mistake_is_placed_in_the_included_file(tmp_path):
    (tmp_path / "task.pl").write_text("\nproc(main, bot).")
    (tmp_path / "main.pl").write_text(":- [task].\n" + ROBOT)
    (error,), _ = gocos_pl.check(tmp_path / "main.pl")
    assert (error.file, error.line) == (str(tmp_path / "task.pl"), 2)


@pytest.mark.parametrize(
    "directive",
    [
        "['../../interpreters/indigolog_plain']",
        "consult('indigolog-vanilla_swi')",
        "dir(indigolog, F), consult(F)",
        "[indigolog('eval/eval_bat')]",
        "ensure_loaded(library(indigolog))",
        "include('../../lib/systemvar')",
        "catch(ensure_loaded('golog_swi.pl'), _, fail)",
        "asserta(user:file_search_path(library, 'C:/indigolog'))",
        "set_option(log_level, 5)",
        "initialization(main)",
        "indigolog(control)",
    ],
)
def test_lines_for_the_interpreter_are_skipped_with_a_note(directive):
    problem = load(f":- {directive}.\n{ROBOT}{MAIN}")
    (note,) = problem.warnings
    assert (runs(problem), note.line) == (RUN, 1)
    assert "skipped" in note.message


def test_an_interpreter_is_known_by_what_it_defines(tmp_path):
    rules = "trans(pi(_, P), H, Q, I) :- trans(P, H, Q, I).\nfinal(star(_), _).\n"
    (tmp_path / "engine.pl").write_text(rules + "prim_action(stop).\n")
    (tmp_path / "main.pl").write_text(":- [engine].\n" + ROBOT + MAIN)
    (note,) = gocos_pl.load(tmp_path / "main.pl").warnings
    assert "loads the interpreter" in note.message


def test_hooks_are_neither_run_nor_vetted(tmp_path):
    mark = (tmp_path / "mark").as_posix()
    hooks = f"""
        execute(A, Result) :- open('{mark}', write, _), ask_execute(A, Result).
        exog_occurs(A) :- read(A), assert(seen(A)).
        cache(_) :- fail.
        actionNum(A, A).
        main :- open('{mark}', write, _), indigolog(main), halt.
    """
    problem = load(ROBOT + MAIN + hooks)
    assert (runs(problem), problem.warnings, list(tmp_path.iterdir())) == (RUN, [], [])


def test_exogenous_actions_stay_exogenous_when_they_are_also_primitive():
    text = """
        exog_action(knock).
        prim_action(A) :- exog_action(A).
        poss(A, true) :- exog_action(A).
    """
    problem = load(ROBOT + MAIN + text)
    steps = problem.arena.follow(problem.starts[0].configuration).steps
    assert [step[:2] for step in steps] == [("boot", "controller"), ("knock", "exogenous")]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("(place = hall, room(place))", True),
        ("(place = hall, camera_on)", False),
        ("(camera_on ; place = hall)", True),
        ("\\+ camera_on", True),
        ("not(place = hall)", False),
        ("not camera_on", True),
        ("(camera_on -> false ; place = hall)", True),
        ("(room(R), R \\= place, \\+ R = kitchen)", False),
        ("forall(room(R), place = R)", False),
        ("(findall(R, (room(R), R \\= place), Rs), length(Rs, 1))", True),
        ("some([r, s], and(room(r), and(room(s), r \\= s)))", True),
        ("some((r, room), place = r)", True),
        ("all(r, room, impl(place = r, r = hall))", True),
        ("all(r, impl(room(r), place = r))", False),
        ("and(poss(boot), neg(poss(grasp)))", True),
    ],
)
def test_conditions(condition, holds):
    assert runs(load(f"{ROBOT}proc(main, ?({condition})).")) == ({""} if holds else set())


def test_a_definition_goes_before_a_fluent_of_its_name():
    text = "rel_fluent(home). proc(home, place = hall). proc(main, ?(home))."
    assert runs(load(ROBOT + text)) == {""}


def test_a_variable_does_not_capture_an_object_of_its_name():
    text = "on(a, b).\nproc(covered(X), some(b, on(b, X))).\nproc(main, ?(covered(b))).\n"
    assert runs(load(text)) == {""}


def test_declarations_with_unbound_arguments():
    problem = load("""
        prim_action(say(_)). prim_action(move(_, _)).
        rel_fluent(at(_)). rel_fluent(said(_)). fun_fluent(visits(_)).
        road(1, 2). road(2, 3). road(1, 3).
        poss(say(_), true).
        poss(move(From, To), and(at(From), road(From, To))).
        causes_true(say(Text), said(Text), true).
        causes_true(move(_, To), at(To), true).
        causes_false(move(_, _), at(_), true).
        causes_val(move(_, To), visits(To), N, N is visits(To) + 1).
        initially(at(1), true). initially(visits(_), 0).
        proc(main, [while(neg(at(3)), pi([f, t], move(f, t))), say("Here")]).
    """)
    assert runs(problem) == {'move(1,3) say("Here")', 'move(1,2) move(2,3) say("Here")'}
    assert fluents_after(problem, "move(1,3)", 'say("Here")') == {
        "at(3)": "true",
        'said("Here")': "true",
        "visits(3)": "1",
    }


def test_initially_by_rules_and_the_first_match():
    problem = load("""
        prim_fluent(lamp(N)) :- between(1, 3, N).
        initially(lamp(N), lit) :- member(N, [1, 3]).
        initially(lamp(N), dark) :- between(1, 3, N), \\+ initially(lamp(N), lit).
        initially(lamp(_), broken).
        proc(main, []).
    """)
    assert fluents_after(problem) == {"lamp(1)": "lit", "lamp(2)": "dark", "lamp(3)": "lit"}


def test_a_cut_in_a_declaration_rules_instances_out():
    text = """
        prim_action(go(cellar)) :- !, fail.
        prim_action(go(R)) :- member(R, [hall, cellar]).
        poss(go(_), true).
        proc(main, pi(r, go(r))).
    """
    assert runs(load(text)) == {"go(hall)"}


@pytest.mark.parametrize(
    "name",
    ["member", "append", "succ", "length", "shell", "holds", "trans", "final", "next", "after"],
)
def test_own_predicates_with_a_taken_name(name):
    text = f"{name}(b, mine).\nproc(main, pi(x, [?({name}(x, mine)), x])).\n"
    assert runs(load(LETTERS + text)) == {"b"}


@pytest.mark.parametrize("name", ["table", "dynamic", "s0", "v", "open", "end", "halt", "nil"])
def test_objects_and_actions_with_a_taken_name(name):
    text = f"""
        spot({name}). prim_action({name}). prim_action(put(X)) :- spot(X).
        poss({name}, true). poss(put(X), X = {name}) :- spot(X).
        proc(main, [{name}, put({name})]).
    """
    assert runs(load(text)) == {f"{name} put({name})"}


def test_an_action_may_be_called_do():
    text = "prim_action(do(ann, dishes)). poss(A, true) :- prim_action(A). proc(main, do(_, _))."
    assert runs(load(text)) == {"do(ann,dishes)"}


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("rndet(a, b)", {"a", "b"}),
        ("rconc(a, b)", {"a b", "b a"}),
        ("rconc([a, b])", {"a b", "b a"}),
        ("rpi(x, [a, c], x)", {"a", "c"}),
        ("[no_op, a, no_op]", {"a"}),
        ("search([a, b])", {"a b"}),
        ('search(ndet(a, b), "Thinking")', {"a", "b"}),
        ("searchc(a)", {"a"}),
        ("for(x, [c, a], x)", {"c a"}),
        ("if(false, a)", {""}),
    ],
)
def test_constructs_with_a_clear_meaning(program, expected):
    assert runs(load(LETTERS, program=program)) == expected


@pytest.mark.parametrize(
    ("program", "name"),
    [
        ("wndet(a, b)", "wndet"),
        ("goal(true, a, false, b)", "goal"),
        ("rrobin([a, b])", "rrobin"),
        ("exogint(a, true)", "exogint"),
        ("smell", "smell is a sensing action by senses/1"),
        ("peek", "peek is a sensing action"),
    ],
)
def test_other_constructs_are_refused_only_within_reach(program, name):
    text = f"""{LETTERS}
        prim_action(smell). senses(smell).
        rel_fluent(lit). prim_action(peek). settles(peek, 1, lit, true, true).
        proc(control(plain), a).
        proc(control(fancy), [a, helper]).
        proc(helper, {program}).
    """
    assert runs(load(text, program="control(plain)")) == {"a"}
    (error,) = errors(text, program="control(fancy)")
    assert name in error.message
    assert "not supported" in error.message
    assert "proc(helper" in error.source


CRANE = """
    execute(A, Result) :- ask_execute(A, Result).
    bay(N) :- between(1, 6, N).
    prim_fluent(crane).
    prim_fluent(crate(N)) :- bay(N).
    prim_action(left). prim_action(right). prim_action(lift(N)) :- bay(N).
    poss(left, crane > 1). poss(right, crane < 6). poss(lift(N), crane = N).
    causes_val(left, crane, N, N is crane - 1).
    causes_val(right, crane, N, N is crane + 1).
    causes_val(lift(N), crate(N), gone, true).
    initially(crane, 3).
    initially(crate(N), there) :- member(N, [2, 5]).
    initially(crate(N), gone) :- bay(N).
    proc(reach(N), while(neg(crane = N), if(crane < N, right, left))).
    proc(clear, pi(n, [?(crate(n) = there), reach(n), lift(n)])).
    proc(control(basic), [while(some(n, crate(n) = there), clear), reach(6)]).
"""


@pytest.mark.parametrize(("bound", "expected"), [(17, "controllable"), (16, "uncontrollable")])
def test_a_second_file_adds_time(tmp_path, bound, expected):
    """The nearer crate first: five moves of up to 3, and two lifts of 1."""
    (tmp_path / "crane.pl").write_text(CRANE)
    (tmp_path / "time.pl").write_text(f"""
        duration(left, 2, 3). duration(right, 2, 3). duration(lift(_), 1, 1).
        require(eventually([0, {bound}], and(crane = 6, neg(some(n, crate(n) = there))))).
    """)
    problem = gocos_pl.load(tmp_path / "crane.pl", tmp_path / "time.pl", program="control(basic)")
    assert gocos_pl.synthesize(problem).verdict == expected


def test_fluents_in_arguments_are_fixed_when_an_action_starts():
    text = CRANE + "duration(lift(_), 1, 1). proc(main, conc(lift(crane), right))."
    assert "start(lift(3)) right end(lift(3))" in runs(load(text))


def test_exogenous_actions_may_be_called_start_and_end():
    text = (
        "exog_action(start(jam)). exog_action(end(jam)). causes_true(start(jam), camera_on, true)."
    )
    assert warnings(ROBOT + MAIN + text) == ""
    assert verdict(ROBOT + MAIN + text) == "uncontrollable"
