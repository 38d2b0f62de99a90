"""In which steps a chain of any sites is built. Each label then has one path, and each solution one label."""

from fractions import Fraction

from ..._combinatorics.diagram import Diagram
from ..._reading.numbers import Point
from .flag_legs import Arrival, Group, Move, Step
from .flags import Block

Site = tuple[Diagram, Point]
_QUEUE = 2  # how far beside its block a site waits before it joins
_FAR = 8  # the rows of a site fuse this far from all others; nearer, labels and solutions no longer match
_SPACING = Fraction(1, 2)
_BEND = Fraction(7, 10)


def are_real_rows(sites: list[Site]) -> bool:
    return all(len(site) == 1 and not theta.im for site, theta in sites)


def blocks_of(sites: list[Site]) -> tuple[Block, ...]:
    """In the order of their first sites."""
    return tuple(Block(site, sites.count((site, theta)), theta) for site, theta in dict.fromkeys(sites))


def steps_for(sites: list[Site]) -> tuple[Step, ...]:
    """The sites must be in the order of their real parts, and equal ones must be neighbours."""
    steps = _real_steps(sites) if are_real_rows(sites) else _complex_steps(sites)
    # In the last leg nothing moves. It only sharpens the points, before they change to the gauge of the proof.
    return (*steps, Move(tuple(Group((index,), block.theta) for index, block in enumerate(blocks_of(sites)))))


def _real_steps(sites: list[Site]) -> list[Step]:
    """Every path is real, and no two ever meet."""
    steps: list[Step] = []
    resting: list[Group] = []
    for index, block in enumerate(blocks_of(sites)):
        (width,), place = block.site, block.theta.re
        steps.append(Arrival(width, place))
        for _ in range(block.size - 1):
            steps += [Arrival(width, place + _QUEUE), Move((*resting, Group((index, index + 1), block.theta)))]
        resting.append(Group((index,), block.theta))
    return steps


def _complex_steps(sites: list[Site]) -> list[Step]:
    """Each site is put together and parked at a place of its own. In the last leg all go to theirs."""
    steps: list[Step] = []
    parked: list[Group] = []
    for index, (site, _) in enumerate(sites):
        place = index * _SPACING
        if len(site) == 1:
            steps.append(Arrival(site[0], place))
        else:
            far = Point(place + _FAR)
            steps += [Arrival(width, far.re - 1 + r) for r, width in enumerate(site)]
            # The rows stand where their boxes stand in the site.
            heights = [width - 1 - 2 * r - (site[0] - len(site)) for r, width in enumerate(site)]
            rows = [Group((index + r,), far.shifted(halves)) for r, halves in enumerate(heights)]
            steps.append(Move((*parked, *rows), fused=Block(site, 1, far)))
            steps.append(Move((*parked, Group((index,), Point(place))), _BEND / _FAR))
        parked.append(Group((index,), Point(place)))
    members = {kind: tuple(n for n, other in enumerate(sites) if other == kind) for kind in dict.fromkeys(sites)}
    return [*steps, Move(tuple(Group(indices, theta) for (_, theta), indices in members.items()), _BEND)]
