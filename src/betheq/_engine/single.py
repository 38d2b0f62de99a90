"""One state from its label."""

import numpy as np

from .._jobs.progress import Bar
from .border import Labels, Trackable
from .certify import Certifier
from .solve import CertifyTask, LostPathsError, notice_missing_kernel, seconds_per_state
from .states import StateArrays
from .tracking import MOST_RETRIES, track

_GROWTH = 7  # the n-th leg costs about this power of n


def solve_label(chain: Trackable, label: list[int], digits: int, progress: bool = False) -> StateArrays:
    notice_missing_kernel()
    labels = np.array([label], np.uint16)
    for retry_level in range(MOST_RETRIES + 1):
        found = _attempt(chain, labels, digits, retry_level, progress)
        if found:
            return found
    raise LostPathsError("the path of this label could not be followed to a proved solution")


def _attempt(chain: Trackable, labels: Labels, digits: int, retry_level: int, progress: bool) -> StateArrays | None:
    root, routes = chain.single_state_route(labels)
    legs, seconds = routes.shape[1], seconds_per_state(chain, digits)

    with Bar("track", seconds, progress) as bar:

        def after_leg(number: int) -> None:
            bar.advance(seconds * (number ** (_GROWTH + 1) - (number - 1) ** (_GROWTH + 1)) / legs ** (_GROWTH + 1))

        ends, arrived = track(root, routes, retry_level, after_leg)
    if not arrived[0]:
        return None
    with Bar("prove", seconds / 20, progress):
        return CertifyTask(Certifier(chain, digits), labels, ends).run()
