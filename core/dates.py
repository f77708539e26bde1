import calendar
import datetime

from metrology.text import Text

# A date outside these years is taken for a typing mistake.
YEARS = range(1950, 2200)
UNLIKELY_YEAR = Text("请检查日期的年份。", "Check the year of this date.")


def add_months(day: datetime.date, months: int) -> datetime.date:
    """Returns the same day `months` later, or the last day of that month if the month is too short."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
