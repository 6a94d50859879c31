"""Tells the user which defects have no family, or seem to be in the wrong one."""

import polars as pl

from railmath.arrays import BoolArray
from schemas.settings.states import OTHER
from tasks.run import Run
from tasks.wording import count, some


def flag_codes(run: Run, defects: pl.DataFrame, n_uncoded: int) -> None:
    unknown = defects.filter("is_code_unknown")["defect_code"]
    if len(unknown):
        codes = _commonest(unknown)
        message = (
            f'Counted {count(len(unknown), "rail defect")} with an unknown code under "{OTHER}", '
            f"which is taken to break rails: {codes}. Give each code a family under [states.codes]."
        )
        run.flag("unknown_defect_code", "warning", "failures", message, len(unknown))

    if n_uncoded:
        basis = "assumed shares" if n_uncoded == len(defects) else "the shares of those with one"
        message = (
            f"Took {count(n_uncoded, 'rail defect')} with no defect_code to be able to break a "
            f"rail. Results by family spread them in {basis}, and cannot use their stage and "
            "restored_on."
        )
        run.flag("no_defect_code", "info", "failures", message, n_uncoded)


def flag_harmless_in_service(run: Run, defects: pl.DataFrame, can_break: BoolArray) -> None:
    is_harmless = ~can_break[defects["family"].to_numpy()]
    codes = defects.filter(is_harmless, found_by="service")["defect_code"]
    if len(codes):
        message = (
            f"The log has {count(len(codes), 'failure')} in service under codes that are taken to "
            f"be harmless: {_commonest(codes)}. If rails broke, take their family out of "
            "states.harmless, or give the codes another under [states.codes]."
        )
        run.flag("harmless_defect_in_service", "warning", "failures", message, len(codes))


def _commonest(codes: pl.Series) -> str:
    tally = codes.value_counts().sort("count", "defect_code", descending=[True, False])
    return some([f'"{code}" ({n:,})' for code, n in tally.rows()], most=10)
