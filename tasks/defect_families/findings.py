"""Tells the user which defects could not be put in a family."""

import polars as pl

from schemas.settings.states import OTHER
from tasks.run import Run
from tasks.wording import count, some


def flag_codes(run: Run, defects: pl.DataFrame, n_uncoded: int) -> None:
    unknown = defects.filter("is_code_unknown")["defect_code"]
    if len(unknown):
        tally = unknown.value_counts().sort("count", "defect_code", descending=[True, False])
        codes = some([f'"{code}" ({n:,})' for code, n in tally.rows()], most=10)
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
