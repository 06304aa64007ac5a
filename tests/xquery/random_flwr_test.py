"""FLWR agrees with Saxon-HE on seeded random queries. It needs Java and Saxon-HE, and fails without them."""

import os

from flwr_campaign import Tally, compare


def test_random_queries_give_what_saxon_gives():
    tally = Tally()
    differences = [str(difference) for difference in compare(os.environ["XSIFT"], 2, 1000, tally)]
    assert not differences, "\n".join(sorted(differences, key=len)[:5])
    assert tally.not_empty > tally.answers / 3
    assert tally.saxon_failures < tally.answers / 100
