"""What breaks a naive look-ahead. Each twist changes one task of a scheduling problem."""


def twisted(plan):
    drawn = plan.rng.choices(TWISTS, k=plan.pick(0, 0, 1, 1, 1, 2, 2, 3))
    for twist in sorted(set(drawn), key=TWISTS.index):
        twist(plan, plan.pick(*plan.tasks))
    if plan.objective == "forever" and plan.chance(0.4):
        last = plan.threads[0][-1]
        plan.programs[last] = f"while(true, {plan.programs[last]})"
    return plan


def disturbance(plan, task):
    """An exogenous step that does a task's work, undoes it, or holds it up."""
    name = plan.pick("helps", "undoes", "blocks", "idles")
    possible = plan.pick("true", "true", f"neg(done({task}))", f"done({plan.pick(*plan.tasks)})")
    plan.lines.append(f"exog_action({name}). poss({name}, {possible}).")
    if plan.chance(0.7):
        plan.lines.append(f"exog_limit({plan.pick(1, 1, 2)}).")
    if name == "blocks":
        plan.lines.append("rel_fluent(blocked). causes_true(blocks, blocked, true).")
        plan.chore("unblock", "causes_false(unblock, blocked, true).", program="star(unblock)")
        plan.preconditions[task].append("neg(blocked)")
    elif name != "idles":
        plan.lines.append(f"causes_{str(name == 'helps').lower()}({name}, done({task}), true).")


def foreign(plan, task):
    plan.lines.append(f"env_action({task}).")
    if plan.chance(0.75):
        waiting = f"and(neg(done({task})), neg(running({task})))"
        waiting = waiting if task in plan.durations else f"neg(done({task}))"
        due = plan.near(plan.times[plan.start(task)])
        plan.lines.append(f"clock(w). deadline({waiting}, w =< {due}).")


def _clock(plan, name):
    """Declares a clock that some event may reset, and gives the time of that event."""
    plan.lines.append(f"clock({name}).")
    if plan.chance(0.5):
        return 0
    event, when = plan.event(), plan.pick("true", "true", f"done({plan.pick(*plan.tasks)})")
    plan.lines.append(f"resets({event}, {name}, {when}).")
    return plan.times[event]


def guarded(plan, task):
    event = plan.pick(plan.start(task), plan.end(task))
    time = plan.near(plan.times[event] - _clock(plan, "k"))
    guard = f"k {plan.pick('<', '=<', '=<', '=', '>=', '>=', '>')} {time}"
    plan.lines.append(f"guard({event}, {guard}).")


def windows(plan, task):
    time = plan.near(plan.times[plan.start(task)] - _clock(plan, "g"))
    later = time + plan.pick(1, 2, 3)
    plan.lines.append(f"guard({task}, or(g {plan.pick('<', '=<')} {time}, g >= {later})).")


def hurried(plan, task):
    """A deadline, which can cut a duration short or stop time."""
    time = plan.near(plan.times[plan.end(task)] - _clock(plan, "m") - 1)
    state = plan.pick(
        f"neg(done({task}))", f"running({task})" if task in plan.durations else "true"
    )
    plan.lines.append(f"deadline({state}, m {plan.pick('<', '=<', '=<')} {time}).")


def repeated(plan, task):
    other = plan.pick(*plan.tasks)
    again = plan.pick(task, task, f"star({task})", f"ndet({task}, [])")
    if plan.chance(0.4):
        again = f"[?({plan.state()}), {again}]"
    pair = plan.rng.sample([plan.programs[other], again], 2)
    plan.programs[other] = f"[{', '.join(pair)}]"


def rewritten(plan, task):
    """Any small program over the tasks takes the task's place."""

    def program(depth):
        if depth == 0:
            return plan.pick(task, task, *plan.tasks, f"?({plan.state()})", "[]")
        one, other = program(depth - 1), program(plan.rng.randrange(depth))
        one, other = plan.rng.sample([one, other], 2)
        return plan.pick(
            *[f"[{one}, {other}]", f"conc({one}, {other})", f"ndet({one}, {other})"] * 2,
            f"[star({one}), {other}]",
            f"if({plan.state()}, {one}, {other})",
            f"while({plan.state()}, {one})",
            f"gexec({plan.state()}, {one})",
        )

    plan.programs[task] = program(plan.pick(1, 2, 2))


def alternative(plan, task):
    """Another action, or none, may stand in for the task."""
    own, test = plan.programs[task], f"done({plan.pick(*plan.tasks)})"
    plan.chore("spare", f"causes_true(spare, done({task}), true).")
    plan.programs[task] = plan.pick(
        f"ndet({own}, spare)",
        f"ndet(spare, {own})",
        f"ndet({own}, [])",
        f"star({own})",
        f"if({test}, {own}, spare)",
        f"if({test}, [], {own})",
        f"gexec(neg({test}), {own})",
    )


def prepared(plan, task):
    """The task needs the effect of an optional chore, which another event may spoil."""
    plan.lines.append("rel_fluent(ready).")
    program = plan.pick("star(prepare)", "ndet([], prepare)")
    plan.chore("prepare", "causes_true(prepare, ready, true).", program=program)
    if plan.chance(0.5):
        plan.lines.append(f"causes_false({plan.event()}, ready, true).")
    if plan.chance(0.5):
        plan.preconditions[task].append("ready")
    else:
        plan.lines.append(f"require(always(impl(occurs({plan.start(task)}), ready))).")


def prioritized(plan, task):
    plan.join = "pconc"


def conditional(plan, task):
    """An event has a second effect, in some states."""
    when = plan.pick("true", plan.state(), plan.state())
    plan.lines.append(
        f"causes_{plan.pick('true', 'true', 'false')}({plan.event()}, done({task}), {when})."
    )


def lenient(plan, task):
    """Something else frees a shared resource."""
    for line in list(plan.lines):
        if line.startswith(f"causes_val({task}, r"):
            plan.lines.append(line.replace(f"({task},", f"({plan.event()},", 1))


def _closes_early(plan, task, step):
    """The step may do all that the end does, and the task may be tried again."""
    if plan.chance(0.6):
        ends = [line for line in plan.lines if line.startswith(f"causes_val({task}, r")]
        plan.lines += [line.replace(f"({task},", f"({step},", 1) for line in ends]
    if plan.chance(0.3):
        plan.lines.append(f"causes_true({step}, done({task}), true).")
    elif plan.chance(0.6):
        plan.programs[task] = f"while(neg(done({task})), {plan.programs[task]})"


def failing(plan, task):
    if task in plan.durations:
        when = plan.pick("true", "true", f"neg(done({plan.pick(*plan.tasks)}))")
        plan.lines.append(f"exog_failure({task}, {when}).")
        if plan.chance(0.7) and not any(line.startswith("exog_limit") for line in plan.lines):
            plan.lines.append("exog_limit(1).")
        _closes_early(plan, task, f"failed({task})")


def cancellable(plan, task):
    if task in plan.durations:
        when = plan.pick("true", "true", f"done({plan.pick(*plan.tasks)})")
        plan.lines.append(f"cancellable({task}, {when}).")
        _closes_early(plan, task, f"cancel({task})")


def variable(plan, task):
    if task in plan.durations:
        least, when = plan.pick(0, 0, 1, 3), plan.state()
        plan.lines.append(f"duration({task}, {least}, {least + plan.pick(0, 1, 2)}, {when}).")


def endless(plan, task):
    if task in plan.durations:
        plan.durations[task] = plan.durations[task][0], "inf"


def sensing(plan, task):
    if task in plan.durations:
        other = plan.pick(*plan.tasks)
        plan.lines.append(f"rel_fluent(seen). senses({task}, seen).")
        plan.chore("check", f"causes_true(check, done({other}), true).")
        own = plan.programs[other]
        plan.programs[other] = plan.pick(f"if(seen, check, {own})", f"[{own}, if(seen, check, [])]")


def uncertain(plan, task):
    """In some worlds the work is done already."""
    plan.lines.append(f"unknown(done({task}), [true, false]).")
    plan.programs[task] = plan.pick(plan.programs[task], f"if(done({task}), [], {task})")


def travelling(plan, task):
    """The task needs the robot at a place, which an action with an argument reaches."""
    place = plan.pick(1, 2)
    plan.lines += [
        "fun_fluent(at). initially(at, 0). proc(there(P), at = P).",
        "prim_action(go(P)) :- between(0, 2, P).",
        "poss(go(P), neg(there(P))). causes_val(go(P), at, P, true).",
        plan.pick("duration(go(_), 0, 1).", "duration(go(P), 0, D, D is abs(P - at))."),
    ]
    plan.preconditions[task].append(f"there({place})")
    way = plan.pick(f"go({place})", "pi(p, go(p))", "star(pi(p, [1, 2], go(p)))")
    plan.programs[task] = f"[{way}, {plan.programs[task]}]"


def late(plan, task):
    plan.lines.append(f"min_slack({plan.pick('1/2', '1/2', 1)}).")


TWISTS = [disturbance, guarded, repeated, rewritten, late] * 2
TWISTS += [foreign, windows, hurried, alternative, prepared, prioritized, conditional, lenient]
TWISTS += [failing, cancellable, variable, endless, sensing, uncertain, travelling]
