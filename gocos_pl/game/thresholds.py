"""Every threshold of the search, with its reason. None of them can change a verdict.

They count nodes or sizes and never time, so that a search can be repeated.
"""

from typing import NamedTuple

# The allowances of the stages in `gocos_pl/synthesis/stages.py`.

QUICK = 300
"""Nodes. Most hand-written tasks are decided in fewer, sooner than the proofs can be imported."""
QUICK_IF_BLIND = 40
"""Nodes. With choices that no cheap grounding can read, a search that takes more is wandering."""
WIDE = 6
"""With more actions than this on offer at once, their orders are too many for a quick search."""
BRIEF_ON_ZONES, BRIEF_ON_REGIONS = 1500, 10_000
"""Nodes. About half a second, which a game may take if another one stands behind it."""
DEPTHS = (0, 1, 2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128)
"""Iterative deepening. Each costs several times the last, so a wider stride would waste more."""
SHALLOW, LOOSE_DEPTH = 1000, 64
"""If so many nodes leave a depth open, a plan is sought at the loose one."""
FORWARD = 200_000
"""Nodes. Enough for a conveyor belt that carries ten items at once."""
HAND_OVER = 500_000
"""Nodes. Regions may be hopeless at a problem's constants, and the user has not asked for them."""
LOSING_RUN = 20_000
"""Nodes. The verdict is known by then, so the user should not wait long for a run."""
DETOUR = 20_000
"""Nodes. A win that walks into a dead end is small, so it is no measure for a better one."""
POLISHED = 50_000
"""Nodes. To search again for a win that took more would add many seconds, with no new verdict."""
INSTANTS = 2000
"""Nodes, and two for each location, to find the actions that a controller must time exactly."""
FEW_CLOCKS = 5
"""Wide windows let the running actions end in any order. With more clocks, those are too many."""

# The many games of `tighten`, `--fastest` and `explain`.

PROBE_EFFORTS = (700, 4000, 20_000, None)
"""The nodes for each probe. The last is used if the user has set a limit, if a better controller is
worth the wait, or if none has won and the refuted values do not just recede."""
MAKESPAN_WORLDS = 8
"""Each world gives a true lower bound on the finish, so a few will do."""
CONFLICT_NODES = 1000
"""With twice the nodes of the whole game, what one with fewer requirements gets at first."""
CONFLICT_PATIENCE = 10
"""The games that need more share this multiple of it, unless the user has set a limit."""

# The search itself.

SLIDING = 2
"""How often in a row a claim may shrink before it counts as sliding."""
MANY_CLAIMS = 8
"""About one node. With more, it pays to sort out first those that a step cannot reach."""

# Grounding, in inferences of Prolog.

GROUNDING_FOR_HINTS = 1_000_000
"""About a tenth of a second, as a small problem pays it too."""
GROUNDING_FOR_PROOFS = 20_000_000
"""A few seconds. The search would take far longer without proofs."""
GROUNDING_FOR_CHOICES, GROUNDING_FOR_PLANS = 3_000_000, 40_000_000
"""The fine grounding, to see if a plan is needed and once it is. Where that fails, the planner has
to ask Prolog at every step."""

# The planner's effort. Some four million of its units of work take a second.


class PlanningEffort(NamedTuple):
    finding: int
    """For any plan at all."""
    timing: int
    """For one that meets the deadlines."""
    polishing: int
    """For a shorter one. Most of it is spent only for as long as plans get shorter."""


FIRST_PLAN = PlanningEffort(200_000_000, 40_000_000, 4_000_000)
"""A space in which that finds no plan is far too large for the game. But a deadline may be one that
cannot be met, which only the game can show, so less goes into that."""
FIRST_PLAN_QUICKLY = PlanningEffort(1_000_000, 1_000_000, 4_000_000)
"""Within the quick search. A small game may be lost in a few nodes, and yet have no end of states
for the planner, as where a counter can grow."""
LOSING_PLAN = PlanningEffort(1_500_000, 500_000, 0)
"""For the best attempt in a lost game. The verdict is known by then, and there may be no plan."""
REPLAN_POLISH = 300_000
"""A game can need hundreds of plans."""
PLANNER_TURN = 50_000
"""The least for one search, before the next has its turn."""
PLANNING_CREDIT, PLANNING_CREDIT_PER_NODE = 3_000_000, 300
"""For plans that fail beneath the root. They then slow a lost game by about a quarter."""
LITTLE_PLANNING = 50_000
"""If its plans have taken more, a controller's windows are not widened beyond what they allow."""
LOOP_COST = 200
"""A loop that is still ahead counts as so many actions, so to get past one is always progress."""
BOOST = 1000
"""The turns of preferred operators, which lead straight to the goal in some domains only."""
WORK_OF_A_NODE = 4000
"""What a call to Prolog for one configuration costs, in those units."""

# Proofs beneath the root are paid from a credit, which counts the points of their networks.

FIRST_CREDIT = 4000
"""It is twenty times the root's network, but at most this, so a long program gets few tries."""
CREDIT_PER_NODE = 3
"""So proofs that fail cost less than the search beside them."""
REWARD = 4
"""A proof earns so many times its cost, as where one succeeds its neighbours tend to."""
FAILURE_CREDIT = 8000
"""For the networks of all scenarios with a failure at one node, which is under a second."""
TIGHT_FAILURES = 3
"""The scenarios that may show a search for a controller without exact instants to be in vain."""
MOST_FAILURES = 32
"""In one scenario. Each adds a job, and a deadline that stands so many is left to the search."""
KEPT_POINTS = 20_000
"""The networks that are cached, so that memory does not grow with the length of the program."""
VERTICES_PER_POINT = 16
"""So many vertices of the delete relaxation cost as much as one point."""

# CP-SAT's effort, in hundredths of its deterministic seconds.

ROOT_EFFORT = 20_000
"""A schedule for the root, or the proof that there is none, nearly always decides the problem."""
NODE_EFFORT = 30
"""Beneath the root it is called many times."""
OPTIMISING_EFFORT = 50
"""A better schedule is only a hint."""
BLAMING_EFFORT, MOST_BLAMED = 10, 8
"""To name few resources for a loss, so many are left out in turn. The verdict is known by then."""
FAILURE_EFFORT = 100
"""For one scenario with a failure, of which there are as many as tasks."""
MAKESPAN_EFFORT = 500
"""For the least makespan. A bound that is not the best still saves most of a bisection."""
STALLED = 150
"""The nodes beneath a node, after which a call of the scheduler costs less than searching on."""

# Sizes past which a part of the relaxation is left out, since it takes quadratic time.

MOST_JOBS = 600
MOST_MUTEXES = 150
"""For one action."""
MOST_BYPASSES = 400
"""The edges that may take the place of one point of a network."""
MOST_PAIRS = 5000
"""Of jobs on one machine, for a schedule that stands a failure, which must order each pair."""
MOST_FLOORS = 3
"""The resources that one number yields, where its users insist on different reserves."""
MOST_REFILLS = 100
SETUP_REACH = 4
"""How many earlier jobs are checked for undoing what a job needs."""
GOAL_ORIGINS = 12
"""The loops from whose beginning the way to a goal is measured. Each costs two searches."""
LANDMARK_CUT_EFFORT = 100_000
"""Vertices, for one goal. That is a fraction of a second, and part of the sum is still a bound."""

# Hints.

WIDTH = 3
"""A controller must know every order in which the running actions can end, so few should run."""
NEW_EVENTS = 6
"""A schedule is made anew once a choice has brought in more events than this."""
PREVIEW_STEPS = 6
"""How far a step may lie ahead and still count as the way to meet an obligation."""
PREVIEWED = 500
"""The configurations that a queue may expand, besides two for each that the search has met."""

# The losing run.

GUESSES = 20
"""After a proof, at which actions end early. If all fail, the search has to find the run."""
SECOND_THOUGHTS = 60
"""The steps spent on other ways to do the chores, in case one gets further into the task."""
PLANNED_LAPS = 20
"""A planned run that comes to one claim more often than this is taken to be endless."""
STUCK_RUNS = 200
"""The stuck runs that are compared with care, as each costs a few calls of Prolog."""
