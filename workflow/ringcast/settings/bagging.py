"""The config keys of models/bagging.py."""

from pydantic import Field

from ringcast.settings import ModelSettings


class Settings(ModelSettings):
    families: list[str] = Field(["ann", "svr", "lstm"], min_length=1)

    def parts(self) -> list[str]:
        return self.families
