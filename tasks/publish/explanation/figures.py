"""Numbers as a person would say them."""

import math


def amount(value: float | None) -> str:
    """Three significant digits, or all of a large whole number; never an exponent."""
    if value is None:
        return "unknown"
    if 0 < value < 0.001:
        return "under 0.001"
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    """Never rounded to a certainty."""
    if 0.995 <= share < 1:
        return "over 99%"
    return "under 1%" if 0 < share <= 0.005 else f"{share:.0%}"


def money(value: float, currency: str | None) -> str:
    return f"{amount(float(f'{value:.3g}'))} {currency or ''}".strip()
