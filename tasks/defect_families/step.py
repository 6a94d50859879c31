"""Each rail section's mix of defect families, and its forecast without the harmless ones."""

import numpy as np

from railmath.arrays import BoolArray
from schemas.results.states import DEFECT_MIX
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.defect_families.findings import flag_codes, flag_harmless_in_service
from tasks.defect_families.log import read_log
from tasks.defect_families.shares import pool_shares
from tasks.defect_families.table import mix_rows
from tasks.defect_mix import NO_CODE, DefectMix, RailForecast
from tasks.forecast.step import forecast_of
from tasks.history import History
from tasks.outlook import Outlook
from tasks.run import Run
from tasks.wording import count


@step(reads=(History, CohortLaws, Outlook), writes=(DefectMix, DEFECT_MIX))
def defect_families(run: Run, history: History, laws: CohortLaws, outlook: Outlook) -> DefectMix:
    """Pool each rail section's mix of defect families, and forecast those that can break."""
    settings = run.settings.states
    families, log = settings.all_families(), read_log(history, settings)
    can_break = np.array([*map(settings.can_break, families), True])
    counts_for_renewal = np.array([*map(settings.counts_for_renewal, families), True])
    family, section = log.defects["family"].to_numpy(), log.defects["section"].to_numpy()
    family_no = np.full(len(history.failures), -1)
    family_no[log.defects["row"].to_numpy()] = family

    def forecast_on(is_wanted: BoolArray) -> RailForecast:
        # The last item stands for the failures of all else, which are kept.
        is_kept = np.append(is_wanted, True)[family_no]
        if is_kept.all():
            return RailForecast(history, laws, outlook)
        return RailForecast(*forecast_of(history, is_kept, run.settings, run.spread))

    breaking = forecast_on(can_break)
    is_one_set = (can_break == counts_for_renewal)[family].all()
    wearing = breaking if is_one_set else forecast_on(counts_for_renewal)

    asset_no = log.sections["asset_no"].to_numpy()
    of_all, that_break = (o.annual_failures[asset_no] for o in (outlook, breaking.outlook))
    shares = pool_shares(log, can_break[:-1], np.array([family.share for family in families]))
    logged = np.bincount(
        section * len(can_break) + family, minlength=len(asset_no) * len(can_break)
    )
    mix = DefectMix(
        families=(*(family.name for family in families), NO_CODE),
        can_break=can_break,
        counts_for_renewal=counts_for_renewal,
        asset_no=asset_no,
        logged=logged.reshape(-1, len(can_break)),
        annual_defects=shares.annual_defects(of_all, that_break),
        coded=shares.coded,
        family_no=family_no,
        breaking=breaking,
        wearing=wearing,
    )
    n_uncoded = int(mix.logged[:, -1].sum())
    flag_codes(run, log.defects, n_uncoded)
    flag_harmless_in_service(run, log.defects, can_break)
    if n_coded := len(family) - n_uncoded:
        run.write(DEFECT_MIX, mix_rows(log, mix, of_all, run.settings))
        harmless = int((~can_break[family]).sum())
        run.say(f"Sorted {count(n_coded, 'rail defect')} into families: {harmless:,} are harmless")
    else:
        run.say("Skipped defect families: no rail failure has a defect_code")
    return mix
