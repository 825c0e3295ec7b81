"""The config keys of this family's methods."""

import re
from typing import Any

from pydantic import field_validator

from ringcast.settings import LaggedSettings

LIBRARIES = ("sklearn", "xgboost")  # whose classes a stored model may name
CLASS_NAME = re.compile(rf"({'|'.join(LIBRARIES)})(\.\w+)+")
EXPONENT_NUMBER = re.compile(r"[-+]?\d+\.?\d*[eE][-+]?\d+")  # YAML takes 1e-3 for text


class SklearnSettings(LaggedSettings):
    estimator: str
    parameters: dict[str, Any] = {}

    @field_validator("estimator")
    @classmethod
    def _is_of_a_known_library(cls, name: str) -> str:
        if not CLASS_NAME.fullmatch(name):
            raise ValueError(
                "give the full name of a class of scikit-learn or XGBoost, such as "
                "sklearn.linear_model.Ridge"
            )
        return name

    @field_validator("parameters")
    @classmethod
    def _with_numbers(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        return {
            name: float(value) if EXPONENT_NUMBER.fullmatch(str(value)) else value
            for name, value in parameters.items()
        }
