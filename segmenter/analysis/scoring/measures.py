"""From counts to measures, with bootstrap confidence intervals. Rates are in per cent."""

import re
from dataclasses import dataclass

import numpy as np

Counts = dict[str, np.ndarray]  # one value for each file, or each block of a file

_RESAMPLES = 1000
_COUNTS = {"tokens": "tokens", "correct": "correct", "deletions": "deletion",
           "insertions": "insertion", "substitutions": "substitution"}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Estimate:
    """A measure and, where there is data enough, its 95 % confidence interval."""

    value: float
    low: float | None = None
    high: float | None = None


def estimates(counts: Counts, tolerances_ms: tuple[float, ...], largest_error: float) -> dict[str, Estimate]:
    """Counts are summed before any ratio is taken."""
    if not counts:
        return {}
    table = np.column_stack(list(counts.values()))
    rng = np.random.default_rng(0)
    shares = np.full(len(table), 1 / len(table))
    sums = [table.sum(axis=0)[None]]
    sums += [rng.multinomial(len(table), shares, _RESAMPLES // 5) @ table for _ in range(5)]
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = _measures(dict(zip(counts, np.concatenate(sums).T, strict=True)), tolerances_ms)
    result = {name: Estimate(int(counts[key].sum())) for name, key in _COUNTS.items() if key in counts}
    for name, values in measures.items():
        drawn = np.sort(values[1:][np.isfinite(values[1:])])
        if np.isfinite(values[0]):
            tails = [len(drawn) // 40, -1 - len(drawn) // 40] if len(table) > 1 and len(drawn) else []
            result[name] = Estimate(*(round(float(value), 2) for value in (values[0], *drawn[tails])))
        if name == "boundary_error_sd_ms" and name in result:
            result["boundary_error_max_ms"] = Estimate(round(1000 * largest_error, 2))
    return result


def _measures(n: Counts, tolerances_ms: tuple[float, ...]) -> Counts:
    found = {}
    if "tokens" in n:
        for kind in ("deletion", "insertion", "substitution", "correct"):
            found[f"{kind}_rate"] = 100 * n[kind] / n["tokens"]
        found["accuracy"] = found["correct_rate"] - found["insertion_rate"]
        found["token_error_rate"] = 100 - found["accuracy"]
        mean = n["error"] / (2 * n["correct"])
        found["boundary_error_mean_ms"] = 1000 * mean
        found["boundary_error_sd_ms"] = 1000 * np.sqrt((n["error2"] / (2 * n["correct"]) - mean**2).clip(0))
    for tier in ("syllable", "phone"):
        for ms in tolerances_ms if f"{tier} reference" in n else ():
            hits, wanted, given = n[f"{tier} hits {ms}"], n[f"{tier} reference"], n[f"{tier} hypothesis"]
            recall, excess = hits / wanted, given / wanted - 1
            found[f"{tier}_precision_{ms:g}ms"] = 100 * hits / given
            found[f"{tier}_recall_{ms:g}ms"] = 100 * recall
            found[f"{tier}_f1_{ms:g}ms"] = 200 * hits / (wanted + given)
            # Räsänen, Laine and Altosaar (2009)
            distances = np.hypot(1 - recall, excess) + np.abs(recall - 1 - excess) / np.sqrt(2)
            found[f"{tier}_r_value_{ms:g}ms"] = 100 * (1 - distances / 2)
    if "phones" in n:
        found["phone_error_rate"] = 100 * n["phone errors"] / n["phones"]
    return found


def title(name: str) -> str:
    """`syllable_f1_20ms` as people read it."""
    text = re.sub(r"_([\d.e+-]+)ms$", r" at \1 ms", name).replace("_ms", " (ms)").replace("_", " ")
    text = text.replace("r value", "R-value").replace("f1", "F1").replace(" sd ", " deviation ")
    return text[0].upper() + text[1:] + (" (%)" if name not in _COUNTS and not name.endswith("_ms") else "")


def measure_rows(measures: dict[str, Estimate]) -> list[tuple[str, str, str]]:
    """The first row is the heading."""
    return [("Measure", "Value", "95 % interval")] + [
        (
            title(name),
            f"{e.value:.{0 if name in _COUNTS else 1}f}",
            "" if e.low is None else f"{e.low:.1f} to {e.high:.1f}",
        )
        for name, e in measures.items()
    ]


def headline_names(measures: dict[str, Estimate]) -> list[str]:
    """The few measures that fit on one row for each file."""
    wanted = ("tokens", "token_error_rate", "boundary_error_mean_ms", "phone_error_rate")
    return [name for name in measures if name in wanted or "_f1_" in name]
