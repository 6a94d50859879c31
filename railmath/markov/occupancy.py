"""The one linear system behind steady states, mean lives and implicit steps."""

from collections.abc import Mapping, Sequence
from typing import Any

# A number, or an array with an item for each of many chains that share a graph.
Rate = Any


def occupancy(
    rates: Mapping[tuple[int, int], Rate], leak: Sequence[Rate], inflow: Sequence[Rate]
) -> list[Rate]:
    """The mean time y in each state, of what enters by `inflow` and leaves by `leak`.

    yₖ (leakₖ + Σⱼ rₖⱼ) = inflowₖ + Σᵢ rᵢₖ yᵢ

    States are eliminated from the last to the first, with no subtraction (the method of Grassmann,
    Taksar and Heyman). So y is never negative, and keeps its digits however far apart the rates
    lie. A general solver loses all of them on three redundant channels.
    """
    leak, inflow = list(leak), list(inflow)
    # Each edge is filed under its higher state, which is the first of the two to go.
    down: list[dict[int, Rate]] = [{} for _ in leak]
    up: list[dict[int, Rate]] = [{} for _ in leak]

    def add(source: int, target: int, rate: Rate) -> None:
        edges, other = (down[source], target) if source > target else (up[target], source)
        edges[other] = edges[other] + rate if other in edges else rate

    for (source, target), rate in rates.items():
        add(source, target, rate)

    for state in reversed(range(len(leak))):
        stay = 1.0 / sum(down[state].values(), leak[state])
        inflow[state] = inflow[state] * stay
        for target, rate in down[state].items():
            inflow[target] = inflow[target] + inflow[state] * rate
        for source, rate in up[state].items():
            up[state][source] = visit = rate * stay
            leak[source] = leak[source] + visit * leak[state]
            for target, onward in down[state].items():
                if target != source:
                    add(source, target, visit * onward)

    time: list[Rate] = []
    for own, visits in zip(inflow, up, strict=True):
        time.append(sum((time[source] * visit for source, visit in visits.items()), own))
    return time
