"""Turns columns of the register into covariates, and their effects into rate ratios."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import FloatArray, IntArray
from railmath.lifetimes.bounds import normal_bounds
from railmath.lifetimes.joint import JointFit

BLANK, OTHERS = "(blank)", "(others)"
_MOST_WORDS = 200
# A column with more of its cells in words is one of words. Otherwise those count as blank.
_MOST_UNREADABLE = 0.1
# So that a slip of the pen does not set the slope, this share at either end is pulled in.
_TAIL = 0.002
_NUMBER = r"^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$"


@dataclass(frozen=True)
class Factor:
    """One column of the register, for the assets of one type.

    Attributes:
        covariates: (assets, effects).
        contrasts: (levels, effects): ln of each level's rate ratio, in terms of the effects.
    """

    name: str
    covariates: sparse.csr_array
    levels: list[str]
    against: list[str]
    contrasts: FloatArray


def factors_of(attributes: pl.DataFrame, asset_no: IntArray, weight: FloatArray) -> list[Factor]:
    """The columns that vary among these assets. Those of no `weight` have no say in the coding."""
    assets, factors = pl.DataFrame({"asset_no": asset_no}), []
    for name in attributes["name"].unique().sort():
        given = attributes.filter(name=name).cast({"asset_no": pl.Int64})
        text = assets.join(given, on="asset_no", how="left", maintain_order="left")["value"]
        text = text.str.strip_chars().replace("", None)
        if text.filter(weight > 0).n_unique() > 1:
            numbers = _numbers(text)
            known = numbers.filter(weight > 0).drop_nulls()
            is_numeric = len(known) >= (1 - _MOST_UNREADABLE) * text.filter(weight > 0).count()
            if is_numeric and known.n_unique() > 2:
                factors.append(_of_numbers(name, numbers.to_numpy(), weight > 0))
            else:
                factors.append(_of_words(name, text, weight))
    return factors


def _numbers(text: pl.Series) -> pl.Series:
    bare = text.str.replace_all(r"[\s']", "")
    if bare.str.contains(r"^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$").sum() == bare.str.contains(",").sum():
        bare = bare.str.replace_all(",", "")
    numbers = bare.str.replace(",", ".").cast(pl.Float64, strict=False)
    return numbers.set(~(bare.str.contains(_NUMBER) & numbers.is_finite()).fill_null(False), None)


def _of_words(name: str, text: pl.Series, weight: FloatArray) -> Factor:
    text = text.fill_null(BLANK)
    words = pl.DataFrame({"word": text, "key": text.str.to_lowercase()})
    common = words.filter(weight > 0).group_by("key").agg(pl.col("word").min(), pl.len())
    common = common.sort("len", "key", descending=[True, False]).head(_MOST_WORDS).sort("key")
    n = len(common)
    code = words["key"].replace_strict(common["key"], range(n), default=n).to_numpy()
    levels = [*common["word"], OTHERS][: code.max() + 1]
    share = np.bincount(code, weight) / weight.sum()
    covariates = sparse.csr_array((np.ones(len(code)), code, np.arange(len(code) + 1)))
    contrasts = np.eye(len(levels)) - share
    return Factor(name, covariates, levels, ["the average"] * len(levels), contrasts)


def _of_numbers(name: str, numbers: FloatArray, is_seen: np.ndarray) -> Factor:
    """A quantity that spans a factor of two acts as a power, and any other as an exponential.

    Beside a power, zero is a level of its own: registers often write it for "straight" or "none".
    """
    seen = numbers[is_seen & ~np.isnan(numbers)]
    positive = seen[seen > 0]
    is_power = seen.min() >= 0 and positive.max() >= 2 * positive.min()
    apart = {BLANK: np.isnan(numbers), "0": (numbers == 0) & is_power}
    apart = {level: rows for level, rows in apart.items() if rows.any()}
    is_plain = ~np.any([np.zeros(len(numbers), bool), *apart.values()], axis=0)
    values = np.log2(np.maximum(numbers, 1e-300)) if is_power else numbers
    seen = values[is_seen & is_plain]
    ends = np.quantile(seen, _TAIL, method="lower"), np.quantile(seen, 1 - _TAIL, method="higher")
    seen = np.clip(seen, *ends)
    centre, deviation = seen.mean(), seen.std() or 1.0
    slope = np.where(is_plain, (np.clip(values, *ends) - centre) / deviation, 0.0)
    step = 1.0 if is_power else 10.0 ** np.floor(np.log10(deviation))
    typical = f"{2**centre if is_power else centre:.4g}"
    return Factor(
        name,
        sparse.csr_array(np.column_stack([slope, *apart.values()])),
        ["per doubling" if is_power else f"per {step:g} more", *apart],
        ["half the value" if is_power else f"{step:g} less", *[typical] * len(apart)],
        np.diag([step / deviation, *[1.0] * len(apart)]),
    )


def ratio_rows(factors: list[Factor], fit: JointFit, confidence: float) -> list[tuple[object, ...]]:
    """factor, level, against, and the rate ratio with its bounds."""
    rows: list[tuple[object, ...]] = []
    start = 0
    for factor in factors:
        own = slice(start, start := start + factor.covariates.shape[1])
        value = factor.contrasts @ fit.effects[own]
        variance = np.sum(factor.contrasts @ fit.covariance[own, own] * factor.contrasts, axis=1)
        figures = np.exp([value, *normal_bounds(value, np.sqrt(np.abs(variance)), confidence)])
        rows += zip(
            [factor.name] * len(value), factor.levels, factor.against, *figures, strict=True
        )
    return rows
