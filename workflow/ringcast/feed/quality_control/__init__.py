"""Quality control: flagging outliers and frozen values, from the past alone."""
