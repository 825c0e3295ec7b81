"""Running a model: finding its method, giving it a fold, checking it and storing it."""
