"""A country's public holidays, by a code such as JP, or DE-BY for one region."""

from datetime import date
from functools import lru_cache

from konsai.model.base import quoted


def known_country(code: str) -> str:
    """The code in capitals, or ValueError."""
    code = code.strip().upper()
    try:
        holidays_in(code, date.today().year)
    except (NotImplementedError, ValueError):
        message = f"{quoted(code)} is not a country code such as JP, or a region's such as DE-BY"
        raise ValueError(message) from None
    return code


@lru_cache(maxsize=64)
def holidays_in(code: str, year: int) -> dict[date, str]:
    """Each one's date and name. A day off in place of a holiday counts as one."""
    # Slow to load, and most areas never need it.
    import holidays

    country, _, region = code.partition("-")
    if not (country.isascii() and country.isalpha() and len(country) in (2, 3)):
        raise ValueError(code)
    return dict(holidays.country_holidays(country, subdiv=region or None, years=year))
