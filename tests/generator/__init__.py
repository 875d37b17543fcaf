"""Small random problems. Each function takes a seed, and gives the text of a domain."""

from itertools import count

from generator.crews import Crews
from generator.errands import Errands
from generator.goals import Goals
from generator.machines import Machines
from generator.programs import Generator
from generator.readings import Readings
from generator.robots import Reactive, Robust
from generator.schedules import Schedule
from generator.twists import twisted


def classic(seed):
    return Generator(seed).problem()


def robust(seed):
    return Robust(seed).problem()


def reactive(seed):
    return Reactive(seed).problem()


def scheduling(seed):
    return twisted(Schedule(seed)).problem()


def machines(seed):
    plans = (Machines(f"{seed} {attempt}") for attempt in count())
    plan = next(plan for plan in plans if plan.shop and len(plan.threads) > 2)
    return (twisted(plan) if plan.chance(0.5) else plan).problem()


def goals(seed):
    return Goals(seed).problem()


def errands(seed):
    return Errands(seed).problem()


def readings(seed, due=10):
    return Readings(seed).problem(due)


def crews(seed):
    return Crews(seed, failing=False).problem()


def failures(seed):
    return Crews(seed, failing=True).problem()


def requests(seed):
    return Errands(seed).service()
