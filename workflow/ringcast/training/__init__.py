"""Running a model: storing it, handing it a fold, tuning it and tabling its forecasts."""
