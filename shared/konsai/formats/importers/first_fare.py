"""The published fare that a new area starts with, until its office sets one."""

from konsai.formats.currencies import Price
from konsai.model.limits import MAX_RATE
from konsai.model.tariff import STARTING_LIST, Tariff

_EURO = "AD AT AX BE BG CY DE EE ES FI FR GF GP GR HR IE IT LT LU LV MC ME MQ MT NL PT RE SI SK SM"
# Our guess at a short rural ride, in each currency, and the countries that use it.
_RIDES = {
    "JPY": (str(STARTING_LIST.ride), "JP"),
    "USD": ("3", "US PR GU VI AS MP EC SV PA"),
    "EUR": ("3", _EURO),
    "GBP": ("3", "GB GG IM JE"),
    "CHF": ("4", "CH LI"),
    "DKK": ("24", "DK FO GL"),
    "NOK": ("45", "NO SJ"),
    "SEK": ("36", "SE"),
    "ISK": ("600", "IS"),
    "PLN": ("6", "PL"),
    "CZK": ("30", "CZ"),
    "HUF": ("450", "HU"),
    "RON": ("6", "RO"),
    "UAH": ("30", "UA"),
    "TRY": ("45", "TR"),
    "ILS": ("9", "IL"),
    "CAD": ("4.50", "CA"),
    "MXN": ("15", "MX"),
    "BRL": ("6", "BR"),
    "ARS": ("1500", "AR"),
    "CLP": ("900", "CL"),
    "COP": ("3000", "CO"),
    "PEN": ("3", "PE"),
    "AUD": ("4.50", "AU"),
    "NZD": ("3", "NZ"),
    "KRW": ("1500", "KR"),
    "TWD": ("30", "TW"),
    "CNY": ("3", "CN"),
    "HKD": ("9", "HK"),
    "SGD": ("3", "SG"),
    "MYR": ("3", "MY"),
    "THB": ("30", "TH"),
    "VND": ("9000", "VN"),
    "PHP": ("30", "PH"),
    "IDR": ("6000", "ID"),
    "INR": ("30", "IN"),
    "NPR": ("45", "NP"),
    "ZAR": ("15", "ZA"),
    "KES": ("90", "KE"),
}
_CURRENCY_IN = {land: code for code, (_, lands) in _RIDES.items() for land in lands.split()}
FALLBACK_RIDE = Price.read("USD", _RIDES["USD"][0])


def local_ride(country: str | None) -> Price | None:
    """None where we do not know the country's money."""
    return _usual_ride(_CURRENCY_IN.get(country or "", ""))


def first_tariff(ride: Price) -> Tariff:
    """The starting list, scaled to that price of a ride."""
    coin = STARTING_LIST.round_to
    step = coin if ride.minor % coin == 0 and ride.minor >= 10 * coin else 1
    parcel = ride.minor * (STARTING_LIST.parcel or 0) / STARTING_LIST.ride
    prices = {"ride": ride.minor, "parcel": round(parcel / step) * step, "round_to": step}
    # A kilometre's cost goes by the currency, since a subsidised fare says little about it.
    usual = _usual_ride(ride.currency) or ride
    cost = round(Tariff().cost_per_km * usual.minor / STARTING_LIST.ride) or Tariff().cost_per_km
    return Tariff.parse(
        {
            "currency": ride.currency,
            "cost_per_km": min(cost, MAX_RATE),
            "list": STARTING_LIST.model_dump(exclude_defaults=True) | prices,
        }
    )


def _usual_ride(currency: str) -> Price | None:
    return Price.read(currency, _RIDES[currency][0]) if currency in _RIDES else None
