"""The frames that steps hand to each other, a file for each handover."""
