"""What a figure rests on, from the strongest ground to the weakest."""

OWN_DATA, POOLED, PUBLISHED, ASSUMED = LEVELS = ("own_data", "pooled", "published", "assumed")


def rank(level: str) -> int:
    """The greater, the weaker."""
    return LEVELS.index(level)
