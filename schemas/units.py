"""The units that an input column may come in, each as its size in the first, the column's own."""

_SHORT_TON = 0.90718474
_DISTANCE = {"km": 1.0, "mile": 1.609344, "m": 1e-3}
_TRAFFIC = {
    "mt": 1.0,
    "short_mgt": _SHORT_TON,
    "thousand_tonne": 1e-3,
    "tonne": 1e-6,
    "short_ton": _SHORT_TON * 1e-6,
}

UNITS: dict[str, dict[str, float]] = {
    "km": _DISTANCE,
    "km_from": _DISTANCE,
    "km_to": _DISTANCE,
    "length_km": _DISTANCE,
    "odometer_km": {**_DISTANCE, "thousand_km": 1e3},
    "gross_mt": _TRAFFIC,
    "prior_mt": _TRAFFIC,
    "tonnage_mt": _TRAFFIC,
    "axle_load_t": {
        "tonne": 1.0,
        "kN": 1 / 9.80665,
        "short_ton": _SHORT_TON,
        "kg": 1e-3,
        "kip": _SHORT_TON / 2,
    },
    "base_interval_days": {"day": 1.0},
    "failures_per_km": {"per_km": 1.0, "per_mile": 1 / _DISTANCE["mile"]},
    "failure_rate_per_1e6h": {"per_1e6h": 1.0, "per_hour": 1e6, "fit": 1e-3},
    "repair_hours": {"hour": 1.0, "minute": 1 / 60},
}
