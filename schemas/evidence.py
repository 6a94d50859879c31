"""What a figure rests on, from the strongest ground to the weakest."""

MEANINGS = {
    "own_data": "the failures logged for such assets",
    "pooled": "those of similar assets",
    "published": "a paper or a parts list",
    "assumed": "a default",
}
OWN_DATA, POOLED, PUBLISHED, ASSUMED = LEVELS = tuple(MEANINGS)


def rank(level: str) -> int:
    """The greater, the weaker."""
    return LEVELS.index(level)
