"""The types of asset that railcast knows. Any other word is a type too, with no special rule."""

RAIL, TURNOUT, MACHINE, DEVICE = "rail", "turnout", "machine", "device"

# Each kind of turnout element, and the one in the turnout study whose fatigue figures it takes.
TURNOUT_ELEMENTS = {
    "switch": "switch",
    "switch_blade": "switch_blade",
    "stock_rail": "stock_rail",
    "crossing": "crossing",
    "crossing_casting": "crossing_casting",
    "closure_rail": "closure_rail",
    "guard_rail": "guard_rail",
    "guard_assembly": "guard_assembly",
}

MAIN_TYPES = (RAIL, TURNOUT, MACHINE, DEVICE)
KNOWN_TYPES = (*MAIN_TYPES, *TURNOUT_ELEMENTS)
# Traffic wears these, whether or not there are tonnage records.
TRACKWORK = (RAIL, TURNOUT, *TURNOUT_ELEMENTS)
NEVER_ON_TRACK = (MACHINE, DEVICE)
# One unit, whatever length the register gives it.
SINGLE_UNITS = tuple(kind for kind in KNOWN_TYPES if kind != RAIL)
