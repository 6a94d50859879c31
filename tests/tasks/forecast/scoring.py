"""Holds a forecast against many futures of a synthetic network."""

import numpy as np

from railcast.demo.known_truth import AS_OF, KnownTruth
from schemas.settings import Settings
from tasks.fit.step import fit_laws
from tasks.forecast.network import members
from tasks.forecast.prediction import predict
from tests.workspaces import history_of


def score_known_truth(root, scenario, seed, horizons, runs):
    truth = KnownTruth(scenario, seed)
    history = history_of(truth.write(root), AS_OF)
    return score(history, truth.futures(horizons, runs), truth.last_year(), horizons)


def score(history, futures, last_year, horizons):
    """Figures by horizon. `futures` is (horizons, runs, assets), and their mean is the truth."""
    prediction = predict(history, fit_laws(history, Settings()), horizons)
    group_no, station_of_group = prediction.network.parents
    everything = np.ones(len(group_no), bool)
    stations = members(station_of_group[group_no], everything)
    network = members(0 * group_no, everything)
    figures = {}
    for days, future in zip(horizons, futures, strict=True):
        counts, truth = prediction.counts(days), future.mean(axis=0)
        baseline = last_year * days / 365
        errors = [np.mean((stations @ (mean - truth)) ** 2) for mean in (counts.mean, baseline)]
        figures[days] = {
            "rmse_ratio": np.sqrt(errors[0] / errors[1]),
            "station_coverage": _coverage(counts, stations, future),
            "network_coverage": _coverage(counts, network, future),
            "forecast_over_truth": counts.mean.sum() / truth.sum(),
        }
    return figures


def _coverage(counts, places, future):
    low, high = counts.total(places).bounds(0.9)
    came = future @ places.T
    return np.mean((low <= came) & (came <= high))
