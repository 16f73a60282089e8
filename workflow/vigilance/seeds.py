"""All randomness comes from the config's seed and the name of what is drawn."""

import hashlib

import numpy as np


def rng_for(seed: int, *names: object) -> np.random.Generator:
    """A generator of its own for each list of names, so that job order cannot matter."""
    digest = hashlib.sha256(repr([seed, *map(str, names)]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))
