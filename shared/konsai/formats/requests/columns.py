"""The columns of a table of requests, and the other words that offices use for them."""

from konsai.formats.tables.columns import Column, Columns, column
from konsai.formats.wording import Phrase
from konsai.model.area import Area
from konsai.model.tariff import ADULT

LEEWAY_MIN = 20
"""How long after one wanted time a pickup may be, and how long before it an arrival."""

WINDOWS = ("pickup", "dropoff", "return")
TIME_COLUMNS = tuple(f"{w}_{part}" for w in WINDOWS for part in ("time", "earliest", "latest"))
OUTWARD_COLUMNS = TIME_COLUMNS[:6]

MINUTE_UNITS = ("minutes", "mins", "min", "分")

KINDS = {
    **dict.fromkeys(("passenger", "旅客", "乗客", "人"), "passenger"),
    **dict.fromkeys(("parcel", "荷物", "貨物", "小包"), "parcel"),
}


NAME_HEADINGS = (
    "rider name, passenger name, client name, customer name, full name, "
    "氏名, 名前, お名前, 利用者名, 利用者氏名, 予約者, 予約者名, 乗客名"
)
PHONE = column(
    "telephone, tel, phone number, phone #, phone no, telephone number, mobile, cell phone, "
    "電話番号, 電話, 携帯, 携帯電話, 携帯番号, 連絡先電話番号",
    "a telephone number",
    "電話番号",
    joins=True,
)
NOTE = column(
    "notes, remarks, comment, comments, 備考, メモ, 特記事項, 連絡事項",
    "a note",
    "備考",
    joins=True,
)
CATEGORY = column(
    "fare category, fare type, 料金区分, 運賃区分, 利用者区分", "the fare category", "運賃の区分"
)
RIDER_ID_HEADINGS = "rider id, 利用者番号, 利用者ID, 会員番号, 登録番号"

_COLUMNS = {
    "id": column(
        "booking id, booking number, booking no, booking #, request id, trip id, "
        "予約番号, 受付番号, 予約ID, 予約No",
        "the booking's id",
        "予約の番号",
    ),
    "kind": column("種別, 種類, 区分", "passenger or parcel", "旅客か荷物か"),
    "from": column(
        "origin, pickup location, pickup place, pickup stop, pickup point, from stop, "
        "乗車場所, 乗車地, 出発地, 出発場所, 乗車停留所, 乗車地点, 迎え場所, お迎え場所, 乗り場",
        "the stop to pick up at",
        "乗る停留所",
    ),
    "to": column(
        "destination, dropoff location, dropoff place, dropoff stop, dropoff point, to stop, "
        "降車場所, 降車地, 目的地, 行き先, 行先, 到着地, 到着場所, 降車停留所, 降車地点, 送り先",
        "the stop to go to",
        "降りる停留所",
    ),
    "date": column(
        "trip date, ride date, travel date, service date, pickup date, "
        "利用日, 日付, 乗車日, 運行日, 希望日, 利用年月日, ご利用日, 年月日",
        "the date",
        "利用する日",
    ),
    "weekday": column("day of week, 曜日, 曜", "checked against the date", "日付と照合します"),
    "placed_at": column("受付日時", "when it was booked", "受け付けた日時"),
    "pickup_time": column(
        "requested time, wanted time, departure time, 希望時刻, 希望時間, 乗車時刻, 乗車時間, "
        "乗車希望時刻, 乗車希望時間, 希望乗車時刻, 出発時刻, 出発時間, 迎え時刻, 迎え時間, "
        "お迎え時間, お迎え時刻, 希望日時, 利用日時, 乗車日時",
        f"pick up then, or up to {LEEWAY_MIN} minutes later",
        f"この時刻から {LEEWAY_MIN} 分以内に乗車",
    ),
    "pickup_earliest": column(
        "earliest pickup, 乗車(から), 乗車最早", "the earliest pickup", "最も早い乗車時刻"
    ),
    "pickup_latest": column(
        "latest pickup, 乗車(まで), 乗車最遅", "the latest pickup", "最も遅い乗車時刻"
    ),
    "dropoff_time": column(
        "arrival time, arrive by, appointment time, appointment, appt time, 到着希望時刻, "
        "到着時刻, 到着時間, 到着希望, 到着希望時間, 希望到着時刻, "
        "降車時刻, 降車時間, 降車希望時刻",
        f"arrive by then, and at most {LEEWAY_MIN} minutes early",
        f"この時刻の {LEEWAY_MIN} 分前からこの時刻までに到着",
    ),
    "dropoff_earliest": column(
        "earliest dropoff, 降車(から), 降車最早", "the earliest arrival", "最も早い到着時刻"
    ),
    "dropoff_latest": column(
        "latest dropoff, 降車(まで), 降車最遅", "the latest arrival", "最も遅い到着時刻"
    ),
    "return_time": column(
        "return pickup, return pickup time, 帰りの時刻, 帰り時刻, 帰り時間, 帰りの時間, "
        "帰り希望時刻, 復路時刻, 復路希望時刻",
        f"pick up for the way back then, or up to {LEEWAY_MIN} minutes later",
        f"帰りは、この時刻から {LEEWAY_MIN} 分以内に乗車",
    ),
    "return_earliest": column(
        "帰り(から), 帰り最早", "the earliest pickup for the way back", "帰りの最も早い乗車時刻"
    ),
    "return_latest": column(
        "帰り(まで), 帰り最遅", "the latest pickup for the way back", "帰りの最も遅い乗車時刻"
    ),
    "min_stay_min": column(
        "滞在時間(分), 滞在(分)",
        "the least minutes before the way back",
        "帰りまでの最短の滞在（分）",
    ),
    "name": column(NAME_HEADINGS, "a name, kept as the contact", "連絡先の氏名", joins=True),
    "phone": PHONE,
    "contact": column("連絡先", "whom to ring", "連絡先", joins=True),
    "note": NOTE,
    "rider": column(RIDER_ID_HEADINGS, "a registered rider's id", "登録した利用者の番号"),
    "party": column("内訳, 人数内訳", "people by fare category", "運賃の区分ごとの人数"),
    "category": CATEGORY,
    "vehicle": column("van, 車両, 号車, 指定車両", "the only van to use", "必ず使う車両"),
}

USUAL_CAPACITIES = {
    "seat": column(
        "seats, passengers, people, persons, riders, pax, party size, "
        "人数, 座席, 乗車人数, 利用人数, 乗車人員",
        "people on seats",
        "座席に座る人数",
        counts=True,
    ),
    "wheelchair": column(
        "wheelchairs, wheelchair user, 車いす, 車椅子, 車いす利用, 車椅子利用, 車いす有無, "
        "車椅子有無, 車いすの有無, 車椅子の有無",
        "a number adds people in wheelchairs; a mark puts one of the people in one",
        "数字は人数に加えます。○ は人数のうち 1 人が車いすです",
        counts=True,
    ),
    "parcel": column("parcels, packages, 荷物, 個数, 荷物数", "parcels", "荷物の個数", counts=True),
}

USUAL_CATEGORIES = {
    ADULT: ("adults", "大人", "おとな", "一般"),
    "child": ("children", "kids", "子ども", "子供", "こども", "小人", "小児"),
    "disabled": ("障害者", "障がい者"),
    "senior": ("seniors", "高齢者"),
    "infant": ("infants", "幼児"),
}

_LOOSE = {
    **dict.fromkeys(("pickup", "乗車", "出発", "迎え", "お迎え"), ("from", "pickup_time")),
    **dict.fromkeys(("dropoff", "降車", "到着"), ("to", "dropoff_time")),
    **dict.fromkeys(("time", "時刻", "時間", "日時", "予約時刻", "予約時間"), ("pickup_time",)),
    **dict.fromkeys(("return", "帰り", "復路"), ("return_time",)),
    **dict.fromkeys(("passenger", "client", "customer", "利用者"), ("name",)),
    **dict.fromkeys(("予約日", "月日"), ("date",)),
    "day": ("date", "weekday"),
}


def capacities_of(area: Area | None) -> dict[str, Column]:
    carried = (name for van in (area.vehicles if area else ()) for name in van.capacity)
    room = Phrase("room taken in the van", "車内で使う場所の数")
    own = {
        name: Column((), room, counts=True)
        for name in carried
        if name not in _COLUMNS | USUAL_CAPACITIES
    }
    return USUAL_CAPACITIES | own


def categories_of(area: Area | None) -> dict[str, Column]:
    """A column for the people of each fare category."""
    listed = area.tariff.list.categories if area and area.tariff.list else ()
    meaning = Phrase("people of this fare category", "この運賃の区分の人数")
    names = [name for name in (*USUAL_CATEGORIES, *listed) if name not in _COLUMNS]
    return {name: Column(USUAL_CATEGORIES.get(name, ()), meaning, counts=True) for name in names}


def request_columns(area: Area | None = None) -> Columns:
    """Of two that are spelt alike, the later wins."""
    return Columns(_COLUMNS | categories_of(area) | capacities_of(area), ("from", "to"), _LOOSE)
