"""A domain is data, unless it is trusted."""

import pytest
from frontend import MAIN, ROBOT, errors, load, runs
from support import cli_json

import gocos_pl

WRITE = "open('MARK', write, S), close(S)"
GOALS = [
    ("shell('touch MARK')", "shell"),
    (WRITE, "open"),
    ("tell('MARK')", "tell"),
    ("make_directory('MARK')", "make_directory"),
    ("halt", "halt"),
    ("halt(0)", "halt"),
    ("set_prolog_flag(double_quotes, codes)", "set_prolog_flag"),
    ("nb_setval(seen, 1)", "nb_setval"),
    ("retractall(room(_))", "retractall"),
    ("getenv('HOME', _)", "getenv"),
    ("thread_create(true, _, [])", "thread_create"),
    ("_ is random(6)", "random"),
    ("system:shell('touch MARK')", "shell"),
    ("gocos_store:new_domain(_)", "new_domain"),
    ("\\+ \\+ catch(shell('touch MARK'), _, true)", "shell"),
    ("forall(room(_), shell('touch MARK'))", "shell"),
    ("maplist(shell, ['touch MARK'])", "shell"),
    ("maplist([X]>>shell(X), ['touch MARK'])", "shell"),
    ("setof(X, Y^shell(Y, X), _)", "shell"),
    ("phrase({shell('touch MARK')}, [])", "shell"),
]
BUILT_LATE = [
    ("G =.. [shell, 'touch MARK'], call(G)", "shell"),
    ("atom_concat(sh, ell, Name), call(Name, 'touch MARK')", "shell"),
    ("G = halt, catch(G, _, true)", "halt"),
    ("G = shell('touch MARK'), findall(x, G, _)", "shell"),
    ("format(atom(_), '~@', [shell('touch MARK')])", "format"),
]
PLACES = [
    "check :- {}.\nproc(main, ?(check)).",
    "proc(main, ?(({}))).",
    "proc(main, []) :- {}.",
    "initially(camera_on, true) :- {}.\nproc(main, ?(camera_on)).",
]


def refused(tmp_path, text, name):
    found, _ = gocos_pl.check(text=ROBOT + text.replace("MARK", (tmp_path / "mark").as_posix()))
    assert any(name in error.message and "refused" in error.message for error in found), found
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("goal", "name"), GOALS + BUILT_LATE)
def test_unsafe_goals_in_rules_and_conditions(tmp_path, goal, name):
    for place in PLACES:
        refused(tmp_path, place.format(goal), name)


@pytest.mark.parametrize(("goal", "name"), GOALS)
def test_unsafe_directives(tmp_path, goal, name):
    refused(tmp_path, f"{MAIN}:- {goal}.", name)
    refused(tmp_path, f"{MAIN}:- initialization(setup).\nsetup :- {goal}.", name)


def test_loading_hooks_are_plain_clauses(tmp_path):
    write = WRITE.replace("MARK", (tmp_path / "mark").as_posix())
    hooks = ["term_expansion(_, _)", "user:goal_expansion(_, _)", "user:portray(_)"]
    text = "".join(f"{hook} :- {write}.\n" for hook in hooks)
    assert runs(load(text + ROBOT + MAIN)) == {"boot go(kitchen) grasp"}
    assert list(tmp_path.iterdir()) == []
    (error,) = errors(ROBOT + MAIN + "system:shell(_) :- true.")
    assert "cannot be the head" in error.message


def test_printing_is_skipped(capfd):
    text = "noisy :- write(hello), nl, format('~w~n', [there]).\nproc(main, ?(noisy))."
    assert runs(load(text)) == {""}
    assert capfd.readouterr() == ("", "")


def test_only_domain_files_can_be_included_from_elsewhere(tmp_path):
    (tmp_path / "notes.txt").write_text("private words")
    (tmp_path / "task").mkdir()
    for name in ("../notes.txt", (tmp_path / "notes.txt").as_posix()):
        (tmp_path / "task" / "main.pl").write_text(f":- include('{name}').\nproc(main, []).")
        (error,), _ = gocos_pl.check(tmp_path / "task" / "main.pl")
        assert "no neighbouring domain file" in error.message
        assert "private words" not in str(error)


@pytest.mark.parametrize("option", ["program", "require", "forbid"])
@pytest.mark.parametrize(
    "text", ["true), shell('touch MARK'), (true", 'true"), halt, f("', "[]. :- halt", "a\\", "'"]
)
def test_arguments_stay_text(tmp_path, option, text):
    (error,) = errors(ROBOT + MAIN, **{option: text.replace("MARK", (tmp_path / "m").as_posix())})
    assert (error.file, "syntax error" in error.message) == (f"<{option}>", True)
    assert list(tmp_path.iterdir()) == []


def test_queries_and_observed_actions_stay_text():
    problem = load(ROBOT + MAIN)
    with pytest.raises(gocos_pl.DomainError, match="halt is refused"):
        gocos_pl.query(problem, "after(boot, halt)")
    start = problem.starts[0].configuration
    assert "not a ground action" in problem.arena.why_not(start, 'boot"), halt, f("')
    assert "not a declared action" in problem.arena.why_not(start, "halt")


def test_trusted_lifts_the_refusals(tmp_path):
    (tmp_path / "rooms.txt").write_text("garden.")
    path = tmp_path / "robot.pl"
    path.write_text(f"""{ROBOT}
        :- use_module(library(clpfd)).
        :- open('{(tmp_path / "rooms.txt").as_posix()}', read, S), read(S, R), close(S),
           assertz(room(R)).
        small(N) :- N #< 3.
        proc(main, [?(small(2)), go(garden)]).
    """)
    assert cli_json("synth", path)[0] == 2
    status, answer = cli_json("synth", path, "--trusted")
    assert (status, answer["verdict"]) == (0, "controllable")
    assert cli_json("synth", path, "--trusted", "-o", tmp_path / "rooms.txt")[0] == 2
    assert (tmp_path / "rooms.txt").read_text() == "garden."


def test_even_a_trusted_directive_cannot_end_the_process():
    (error,) = errors(ROBOT + MAIN + ":- halt.", trusted=True)
    assert "halt would end the program" in error.message
