"""What the terminal says about one result. The report and the tier `doubts` keep everything."""

from collections import Counter

from segmenter.analysis.measuring.spans import in_both, seconds_in, united
from segmenter.doubts import GUESSED, is_a_doubt
from segmenter.records import Interval, Segmentation, speech_in, tiers_of_kind

_WORST = 3  # doubts that are told one by one


def lines_to_tell(warnings: tuple[str, ...], result: Segmentation) -> list[str]:
    """The warnings, with those that are doubts summed up if there are more than a few."""
    doubts = [doubt for doubt in result.doubts if doubt.cause != GUESSED]
    others = [text for text in warnings if not is_a_doubt(text)]
    if len(warnings) - len(others) <= _WORST:
        return list(warnings)
    syllables = united(s for tier in tiers_of_kind(result, "syllables").values() for s in speech_in(tier))
    doubted = in_both(syllables, united(Interval(doubt.start, doubt.end, "") for doubt in doubts))
    share = 100 * seconds_in(doubted) / (seconds_in(syllables) or 1)
    causes = ", ".join(
        f"{cause} ({count})" for cause, count in Counter(d.cause for d in doubts).most_common()
    )
    worst = sorted(doubts, key=lambda doubt: doubt.rank)[:_WORST]
    summary = f"{len(doubts)} doubts, over {share:.0f} % of the speech: {causes}. The worst are:"
    return [*others, "\n  ".join([summary, *map(str, worst)])]
