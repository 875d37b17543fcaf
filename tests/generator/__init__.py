"""Small random problems. Each function takes a seed, and gives the text of a domain."""

from generator.programs import Generator
from generator.schedules import Schedule
from generator.twists import twisted


def problem(seed):
    return Generator(seed).problem()


def scheduling(seed):
    return twisted(Schedule(seed)).problem()
