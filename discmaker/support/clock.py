"""The one place that asks what day it is, so that tests can hold the calendar still."""

from datetime import date


def today() -> date:
    return date.today()  # noqa: TID251
