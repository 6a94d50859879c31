"""Published tables that the demo runs beside its synthetic data."""

import polars as pl

# E. K. Manafov, "Assessment of operational reliability and forecast of failures of rails at
# railway stations": cumulative failures per km at Bilajari station, from 500 to 1500 Mt.
BILAJARI_FAILURES_PER_KM = (
    *(0.9256, 1.1952, 1.5008, 1.7904, 2.0704, 2.3408),
    *(2.4856, 3.3464, 5.1256, 6.5008, 7.8752),
)

# E. I. Khidirov, "Determination of the reliability of rolling stock derailment control devices",
# Journal of Transport 2(4), 2025, tables 1 and 2.
# Failures per million hours, hours to repair, quantity in the transmitter and in the receiver.
DETECTOR_PARTS = {
    "infrared sensor": (0.034, 0.5, 3, 0),
    "radio module": (25.2, 2.0, 1, 1),
    "microcontroller": (0.05, 1.5, 1, 1),
    "resistor": (0.02, 0.5, 2, 9),
    "transistor": (0.5, 0.5, 1, 4),
    "optocoupler": (0.5, 0.6, 1, 4),
    "monitor": (20.0, 1.5, 0, 1),
}


def bilajari_curve() -> pl.DataFrame:
    return pl.DataFrame(
        {
            "cohort": "Bilajari (published by Manafov)",
            "tonnage_mt": range(500, 1600, 100),
            "failures_per_km": BILAJARI_FAILURES_PER_KM,
        }
    )


def detector_parts_list() -> pl.DataFrame:
    return pl.DataFrame(
        {
            "design": "UKSPS",
            "block": block,
            "channels": 2,
            "component": component,
            "quantity": quantities[place],
            "failure_rate_per_1e6h": rate,
            "repair_hours": repair_hours,
        }
        for place, block in enumerate(("transmitter", "receiver"))
        for component, (rate, repair_hours, *quantities) in DETECTOR_PARTS.items()
        if quantities[place]
    )
