"""The bridge against real rclpy, real action servers and real services."""

import asyncio
import itertools
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import rclpy
from plant import Plant
from rclpy.executors import MultiThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String
from std_srvs.srv import SetBool
from test_msgs.action import Fibonacci

import gocos_pl
from gocos_pl.ros import Action, RosBridge, RosError, Service, Topic

BASE = """
prim_action(A) :- member(A, [a, on, off, go(3), go(4)]). poss(A, true) :- prim_action(A). clock(k).
"""
PLAIN = "duration(a, 0, inf). proc(main, [a, on])."
RETRY = (
    "duration(a, 0, inf). exog_failure(a, true). exog_limit(2). rel_fluent(done). "
    "causes_true(a, done, true). proc(main, while(neg(done), a))."
)
TIMEOUT = (
    "duration(a, 0, inf). cancellable(a, true). guard(cancel(a), k >= 1). proc(main, [a, on]). "
    "require(eventually([0, 60], occurs(on)))."
)
OVERRUN = "duration(a, 0, 1). proc(main, [a, on])."
ACTIONS = {
    "a": Action(Fibonacci, "work"),
    "on": Service(SetBool, "switch", SetBool.Request(data=True)),
    "off": Service(SetBool, "switch"),
}
_numbers = itertools.count()


@cache
def problem_for(text):
    return gocos_pl.load(text=BASE + text)


@cache
def controller_for(text):
    return gocos_pl.synthesize(problem_for(text)).controller


def until(condition):
    limit = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < limit
        time.sleep(0.01)


class Robot:
    """A plant and a node, in a namespace of their own."""

    def __init__(self, stack):
        self.stack, self.namespace, self.errors = stack, f"/robot{next(_numbers)}", []
        self.plant = self.new_plant()
        self.node = rclpy.create_node("controller", namespace=self.namespace)
        stack.callback(self.node.destroy_node)

    def new_plant(self):
        plant = Plant(self.namespace)
        self.stack.callback(plant.close)
        return plant

    def connect(self, actions=ACTIONS, topics=(), **options):
        self.bridge = self.stack.enter_context(RosBridge(self.node, actions, topics, **options))
        return self.bridge

    def run(self, text, meanwhile=lambda: None, **options):
        """`meanwhile` runs in a thread."""
        controller = controller_for(text) if isinstance(text, str) else text

        async def main():
            running = self.bridge.run(controller, **{"on_broken": self.errors.append, **options})
            both = asyncio.gather(running, asyncio.to_thread(meanwhile))
            return (await asyncio.wait_for(both, 90))[0]

        return asyncio.run(main())

    def once_at_work(self, then):
        return lambda: (until(lambda: self.plant.orders), time.sleep(0.2), then())

    @property
    def steps(self):
        return [action for action, _ in self.bridge.executor.trace]


@pytest.fixture
def robot():
    with ExitStack() as stack:
        yield Robot(stack)


def test_actions_become_goals_and_requests_and_results_become_readings(robot):
    text = (
        "duration(go(_), 0, inf). duration(off, 0, inf). fun_fluent(seen). initially(seen, none). "
        "senses(go(_), seen). sensed_value(seen, V, true) :- member(V, ['Room 3', 'Room 4']). "
        "proc(main, [go(3), if(seen = 'Room 3', go(4), a), off, on])."
    )
    go = Action(
        Fibonacci,
        "work",
        lambda order: Fibonacci.Goal(order=order),
        reading=lambda result: f"Room {result.sequence[0]}",
    )
    robot.connect({**ACTIONS, "go": go, "a": None})
    assert robot.run(text) == "finished"
    assert robot.steps[:4] == [
        *("start(go(3))", "end(go(3),'Room 3')"),
        *("start(go(4))", "end(go(4),'Room 4')"),
    ]
    assert (robot.plant.orders, robot.plant.requests) == ([3, 4], [False, True])
    assert gocos_pl.monitor(problem_for(text), robot.bridge.executor.trace).accepted


def test_a_goal_that_is_rejected_or_aborted_has_failed(robot):
    robot.plant.outcomes += ["reject", "abort"]
    robot.connect()
    assert robot.run(RETRY) == "finished"
    assert robot.steps[1::2] == ["failed(a)", "failed(a)", "end(a)"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("proc(main, on).", "switch reports that on has failed"),
        ("duration(on, 0, inf). proc(main, on).", "failed(on)"),
    ],
)
def test_a_failure_that_the_model_rules_out_is_broken_even_at_the_very_end(robot, text, complaint):
    robot.plant.answer = False
    robot.connect()
    assert robot.run(text) == "broken"
    assert complaint in str(robot.errors[0])


@pytest.mark.parametrize(
    ("on_cancel", "complaint"),
    [
        ("accept", None),
        ("refuse", "work refuses to cancel a"),
        ("ignore", "work has not cancelled a within 2 s"),
        ("complete", "work has completed a after its cancel"),
    ],
)
def test_cancel_cancels_the_goal_or_says_why_not(robot, on_cancel, complaint):
    robot.plant.outcomes, robot.plant.on_cancel = ["hold"], on_cancel
    robot.connect(patience=2)
    assert robot.run(TIMEOUT) == ("broken" if complaint else "finished")
    assert robot.steps[:2] == ["start(a)", "cancel(a)"]
    assert list(map(str, robot.errors)) == ([complaint] if complaint else [])
    assert ("cancelled" in robot.plant.log) == (complaint is None)


@pytest.mark.parametrize("how", ["broken", "stopped", "raised"])
def test_the_goals_are_cancelled_when_the_run_does_not_finish(robot, how):
    robot.plant.outcomes = ["hold"]
    bridge = robot.connect()
    if how == "raised":
        with pytest.raises(gocos_pl.ObservationError, match="was due"):
            robot.run(OVERRUN, on_broken=None)
    elif how == "stopped":
        assert robot.run(PLAIN, robot.once_at_work(bridge.stop)) == how
    else:
        assert robot.run(OVERRUN) == how
    assert (robot.plant.log, robot.plant.requests) == (["cancelled"], [])


def test_the_goals_are_cancelled_when_the_run_is(robot):
    robot.plant.outcomes = ["hold"]
    bridge = robot.connect()

    async def main():
        running = asyncio.ensure_future(bridge.run(controller_for(PLAIN)))
        await asyncio.to_thread(until, lambda: robot.plant.orders)
        running.cancel()
        await asyncio.wait([running])
        assert running.cancelled() and robot.plant.log == ["cancelled"]

    asyncio.run(main())


def test_goals_can_be_left_running_and_cancelled_later(robot):
    robot.plant.outcomes = ["hold"]
    bridge = robot.connect()
    assert robot.run(OVERRUN, leave_running=True) == "broken"
    time.sleep(0.3)
    assert robot.plant.log == []
    asyncio.run(bridge.cancel_goals())
    assert robot.plant.log == ["cancelled"]


@pytest.mark.parametrize("journal", [False, True])
@pytest.mark.parametrize("ends", ["meanwhile", "later"])
def test_a_new_controller_takes_over_a_goal_that_was_left_running(robot, tmp_path, journal, ends):
    path = tmp_path / "journal" if journal else None
    robot.plant.outcomes = ["hold"]
    bridge = robot.connect()
    assert robot.run(OVERRUN, leave_running=True, journal=path) == "broken"
    wider = problem_for(PLAIN)
    controller = gocos_pl.synthesize(wider, after=path or bridge.executor.trace).controller

    def let_it_end():
        robot.plant.outcomes[0] = "succeed"

    if ends == "meanwhile":
        let_it_end()
        until(lambda: "end(a)" in path.read_text() if path else robot.plant.log)
    if journal:
        with pytest.raises(gocos_pl.FormatError, match="another controller"):
            robot.run(PLAIN, journal=path)
    assert (
        robot.run(controller, lambda: (time.sleep(0.5), let_it_end()), journal=path) == "finished"
    )
    assert (robot.steps, robot.plant.orders) == (["start(a)", "end(a)", "on"], [0])


def interrupted(robot, path, text=PLAIN, actions=ACTIONS):
    """The goal goes on, and the new bridge knows nothing but the journal."""
    robot.plant.outcomes = ["hold"]
    first = robot.connect(actions)
    stop = robot.once_at_work(first.stop)
    assert robot.run(text, stop, leave_running=True, journal=path) == "stopped"
    first.close()
    return robot.connect(actions)


@pytest.mark.parametrize("ends", ["meanwhile", "later"])
def test_a_goal_is_found_again_after_a_restart(robot, tmp_path, ends):
    interrupted(robot, tmp_path / "journal")

    def let_it_end():
        robot.plant.outcomes[0] = "succeed"
        until(lambda: robot.plant.log)

    if ends == "meanwhile":
        let_it_end()
    ending = robot.run(PLAIN, lambda: (time.sleep(0.5), let_it_end()), journal=tmp_path / "journal")
    assert (ending, robot.steps, robot.plant.orders) == (
        "finished",
        ["start(a)", "end(a)", "on"],
        [0],
    )


def test_a_cancel_that_may_not_have_been_sent_is_sent_again(robot, tmp_path):
    path = tmp_path / "journal"
    interrupted(robot, path, TIMEOUT)
    time.sleep(1)
    with open(path, "a") as journal:
        journal.write('{"action": "cancel(a)", "time": "1", "owner": "controller"}\n')
    assert robot.run(TIMEOUT, journal=path) == "finished"
    assert robot.plant.log == ["cancelled"]


def test_the_outcome_of_a_goal_that_the_server_does_not_know_is_never_guessed(robot, tmp_path):
    path = tmp_path / "journal"
    interrupted(robot, path).close()
    robot.plant.close()
    robot.plant = robot.new_plant()
    bridge = robot.connect()
    assert robot.run(PLAIN, journal=path) == "broken"
    assert "work does not know the goal for a" in str(robot.errors[0])
    bridge.notify("end(a)")
    assert (robot.run(PLAIN, journal=path), robot.plant.orders) == ("finished", [])


def test_a_topic_gives_exogenous_steps(robot):
    text = (
        "exog_action(call(R)) :- member(R, [lab, 'it''s']). rel_fluent(p). exog_limit(1). "
        "causes_true(call(_), p, true). proc(main, [?(p), on]). objective(safe)."
    )
    publisher = robot.plant.node.create_publisher(String, "calls", 10)

    def call():
        until(publisher.get_subscription_count)
        time.sleep(0.2)
        for data in ("", "it's"):
            publisher.publish(String(data=data))

    robot.connect(topics=[Topic(String, "calls", lambda m: ("call", m.data) if m.data else None)])
    assert robot.run(text, call) == "finished"
    assert robot.steps == ["call('it\\'s')", "on"]


def test_a_missing_server_is_reported_before_the_run_begins(robot, tmp_path):
    robot.connect({**ACTIONS, "on": Service(SetBool, "nobody")}, patience=1.5)
    with pytest.raises(RosError, match=r"^nobody did not appear within 1\.5 s"):
        robot.run(PLAIN, journal=tmp_path / "journal")
    assert robot.plant.orders == [] and not (tmp_path / "journal").exists()


def test_a_service_that_does_not_answer_is_reported(robot):
    robot.plant.delay = 1.5
    robot.connect({"on": Service(SetBool, "switch", timeout=0.3)})
    assert robot.run("proc(main, on).") == "broken"
    assert "switch has not answered for on within 0.3 s" in str(robot.errors[0])


@pytest.mark.parametrize("restarted", [False, True])
def test_a_server_that_is_killed_is_reported(robot, restarted):
    robot.plant.close()
    command = [sys.executable, str(Path(__file__).with_name("plant.py")), robot.namespace]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        robot.stack.callback(process.kill)

        def kill():
            process.stdout.readline()
            process.kill()
            if restarted:
                robot.new_plant()

        robot.connect(patience=10)
        try:
            assert robot.run(PLAIN, kill) == "broken"
        finally:
            process.kill()
    assert ("does not know the goal" if restarted else "work has died") in str(robot.errors[0])


def test_it_keeps_simulated_time(robot):
    """An hour passes at once, and no time passes while the clock stands. Then it is reset."""
    robot.node.set_parameters([Parameter("use_sim_time", value=True)])
    robot.connect(patience=2)
    text = "guard(on, k = 3600). duration(a, 0, 1). proc(main, [on, a])."
    with pytest.raises(RosError, match="/clock did not appear"):
        robot.run(text)
    publisher = robot.plant.node.create_publisher(Clock, "/clock", 10)

    def show(seconds):
        while robot.node.get_clock().now().nanoseconds != seconds * 10**9:
            publisher.publish(Clock(clock=Time(seconds=seconds).to_msg()))
            time.sleep(0.02)

    def simulate():
        until(lambda: robot.bridge.executor)
        for seconds in (1000, 3700):
            time.sleep(0.3)
            assert robot.plant.requests == []
            show(seconds)
        time.sleep(1.5)
        assert not robot.errors
        show(5)

    robot.plant.outcomes = ["hold"]
    show(100)
    assert robot.run(text, simulate) == "broken"
    assert robot.bridge.executor.trace == [("on", Fraction(3600)), ("start(a)", Fraction(3600))]
    assert "the clock went back" in str(robot.errors[0])


def test_the_user_may_spin_the_node(robot):
    executor = MultiThreadedExecutor(3)
    executor.add_node(robot.node)
    robot.connect(patience=1)
    with pytest.raises(RosError, match="has not been spun"):
        robot.run(PLAIN)
    thread = threading.Thread(target=executor.spin)
    thread.start()
    try:
        for _ in range(20):
            assert robot.run(PLAIN) == "finished"
    finally:
        executor.shutdown()
        thread.join()


def test_what_does_not_fit_the_controller_is_refused_at_once(robot):
    robot.connect({"a": Action(Fibonacci, "work", reading=len)})
    with pytest.raises(ValueError, match="on is not bound; a has a `reading`, but does not sense"):
        robot.run(PLAIN)
    assert robot.plant.orders == []


@pytest.mark.parametrize("options", [{"message": lambda: 1 / 0}, {"succeeded": lambda _: 1 / 0}])
def test_what_the_users_functions_raise_is_raised(robot, options):
    robot.connect({**ACTIONS, "a": Action(Fibonacci, "work", **options)})
    with pytest.raises(ZeroDivisionError):
        robot.run(PLAIN)
    assert robot.plant.requests == []


def test_a_shutdown_of_ros_is_reported(robot, caplog):
    context = rclpy.Context()
    rclpy.init(context=context)
    robot.node = rclpy.create_node("doomed", namespace=robot.namespace, context=context)
    robot.plant.outcomes = ["hold"]
    robot.connect(patience=3)
    with pytest.raises(RosError, match="shut down"):
        robot.run(PLAIN, robot.once_at_work(context.shutdown))
    assert "may not have been cancelled" in caplog.text
