"""One spelling for a design, whichever alphabet it was typed in."""

import re

_GOST_RAIL = re.compile(r"[RPР][ \-–]?(33|38|43|50|65|75)[ \-]?([KК]?)( 1/\d+)?", re.IGNORECASE)
_UIC_RAIL = re.compile(r"UIC[ \-]?(54|60)", re.IGNORECASE)


def canonical_design(text: str) -> str:
    """R65 for Р65 (Cyrillic), P65 and r-65, also before 1/11. Others only lose stray spaces."""
    text = " ".join(text.split())
    if rail := _GOST_RAIL.fullmatch(text):
        return f"R{rail[1]}{'K' if rail[2] else ''}{rail[3] or ''}"
    if rail := _UIC_RAIL.fullmatch(text):
        return f"UIC{rail[1]}"
    return text
