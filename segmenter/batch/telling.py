"""What the terminal says about one result. The report and the tier `doubts` keep everything."""

from collections import Counter

from segmenter.analysis.measuring.spans import in_both, seconds_in, united
from segmenter.doubts import GUESSED
from segmenter.records import Interval, Segmentation, speech_in, tiers_of_kind

_WORST = 3  # doubts that are told one by one


def lines_to_tell(warnings: tuple[str, ...], result: Segmentation) -> list[str]:
    """The warnings, with those that are doubts summed up if there are more than a few."""
    doubts = [doubt for doubt in result.doubts if doubt.cause != GUESSED]
    spans = {str(doubt).partition(" s: ")[0] for doubt in doubts}
    others = [text for text in warnings if not any(part in spans for part in _possible_spans(text))]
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


def _possible_spans(warning: str) -> list[str]:
    """The times at its start, which may follow a channel's number."""
    head = warning.partition(" s: ")[0]
    return [head, head.partition(": ")[2]]
