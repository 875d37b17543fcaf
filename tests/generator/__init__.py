"""Small random problems. Each function takes a seed, and gives the text of a domain."""

from generator.programs import Generator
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
