"""The life cycle of rails in track, after Rybkin and Bal, calibrated from the failure log."""

from schemas.results.states import (
    RAIL_DEFECT_RISKS,
    RAIL_INTENSITIES,
    RAIL_SCENARIOS,
    RAIL_STATES,
    STATION_RAIL_STATES,
)
from schemas.settings.states import BASELINE, Scenario
from tasks.declaration import step
from tasks.defect_mix import DefectMix
from tasks.history import History
from tasks.outlook import Outlook
from tasks.rail_states.cohorts import intensity_rows, state_curves
from tasks.rail_states.evidence import ASSUMED
from tasks.rail_states.findings import flag_assumptions, flag_stages
from tasks.rail_states.forecast import station_forecast
from tasks.rail_states.model import calibrate
from tasks.rail_states.rails import gather_rails
from tasks.rail_states.stations import StationTables
from tasks.run import Run
from tasks.wording import count


@step(
    reads=(History, Outlook, DefectMix),
    writes=(RAIL_INTENSITIES, RAIL_STATES, RAIL_SCENARIOS, STATION_RAIL_STATES, RAIL_DEFECT_RISKS),
)
def rail_states(run: Run, history: History, outlook: Outlook, mix: DefectMix) -> None:
    """Calibrate and solve the 36-state life cycle of rails, at each station's forecast and mix."""
    rails = gather_rails(history, mix, run.settings)
    if rails is None:
        has_rails = len(history.assets.filter("is_active", asset_type="rail"))
        run.say(f"Skipped rail states: no {'tonnage' if has_rails else 'rail sections'}")
        return

    model = calibrate(rails, run.settings.states)
    flag_stages(run, rails, model)
    flag_assumptions(run, rails, model)
    run.write(RAIL_INTENSITIES, intensity_rows(rails, model, run.settings.confidence))
    curves = state_curves(rails, model)
    run.write(RAIL_STATES, curves.rows)

    scenarios = (Scenario(name=BASELINE), *run.settings.states.scenarios)
    forecast = station_forecast(rails, outlook, mix)
    stations = StationTables(rails, model, forecast, scenarios, run.settings)
    rows = stations.scenarios(curves.evidence)
    run.write(RAIL_SCENARIOS, rows)
    run.write(STATION_RAIL_STATES, rows.filter(scenario=BASELINE).drop("scenario"))
    run.write(RAIL_DEFECT_RISKS, stations.risks())

    is_assumed = model.edge_evidence() == ASSUMED
    run.say(
        f"Solved the rail states of {count(len(rails.cohorts), 'cohort')} at "
        f"{count(len(rails.stations), 'station')}, with {is_assumed.sum():,} of "
        f"{is_assumed.size:,} intensities assumed"
    )
