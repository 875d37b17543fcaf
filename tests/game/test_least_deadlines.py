"""Problems at their least deadline and just below, where a proof that asks too much shows."""

import random

import known
import pytest
from deadlines import under_every_setting

SHARE = 20
"""`tests/crosscheck.py tight` runs them all."""

TIGHT = dict(random.Random(0).sample(sorted(known.generated("tight").items()), SHARE))


@pytest.mark.parametrize("name", TIGHT)
def test_a_known_verdict_under_every_setting_of_the_look_ahead(name):
    under_every_setting(*TIGHT[name])
