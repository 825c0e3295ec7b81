"""False alarms after CMEs that missed the Earth (Hu et al. 2022, Section 4.1)."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    rows = []
    for lead in results.leads:
        for model in results.models:
            forecasts = results.forecasts(model, lead)
            is_storm = results.index.reaches(forecasts["observed"], results.task["threshold"])
            no_storm = forecasts[~is_storm]
            alarm = no_storm["alarm"].astype(bool)
            rows.append(
                {
                    "Model": model,
                    "Lead": hours(lead),
                    "Rows without a storm": len(no_storm),
                    "False alarms": alarm.sum(),
                    "Rate": alarm.mean(),
                    "CMEs with a false alarm": no_storm.loc[alarm, "storm"].nunique(),
                    "Of": no_storm["storm"].nunique(),
                }
            )
    page.heading("False alarms")
    caption = "No storm followed these CMEs, so TSS is not defined, and every alarm is false."
    page.table("false_alarms", pd.DataFrame(rows), caption, digits=3)
