"""A recording's figures and tables, made in the working process."""

from pathlib import Path
from typing import Any, NamedTuple

from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.columns import columns_of
from segmenter.analysis.measuring.tables import TABLES, measure_one
from segmenter.io.tables import csv_bytes


class Results(NamedTuple):
    findings: dict[str, Any]
    tables: dict[str, bytes]  # as CSV


def results_of(name: str, recording: Path, labels: Path, choices: Choices) -> Results:
    from segmenter.display.report.findings import (
        findings_of,  # with matplotlib, which the server need not hold
    )

    measured = measure_one(labels, recording, choices)
    tables = {
        table: csv_bytes(
            (row | {"file": name} for row in getattr(measured, table)),
            columns_of(table, False, choices.needs_praat, 0, choices.task),
        )
        for table in TABLES
    }
    return Results(findings_of(measured, choices), tables)
