"""The columns of a table of requests, and the other words that offices use for them."""

from konsai.formats.tables.table import Columns

WINDOW_COLUMNS = (
    "pickup_earliest",
    "pickup_latest",
    "dropoff_earliest",
    "dropoff_latest",
    "return_earliest",
    "return_latest",
)

HEADINGS = {
    "id": ("予約番号", "受付番号", "予約ID"),
    "kind": ("種別", "種類", "区分"),
    "from": ("origin", "乗車地", "乗車場所", "出発地"),
    "to": ("destination", "降車地", "降車場所", "目的地", "行き先", "行先"),
    "date": ("日付", "利用日", "乗車日"),
    "placed_at": ("受付日時",),
    "pickup_earliest": ("乗車最早", "乗車(から)"),
    "pickup_latest": ("乗車最遅", "乗車(まで)"),
    "dropoff_earliest": ("降車最早", "降車(から)"),
    "dropoff_latest": ("降車最遅", "降車(まで)"),
    "return_earliest": ("帰り最早", "帰り(から)"),
    "return_latest": ("帰り最遅", "帰り(まで)"),
    "min_stay_min": ("滞在時間(分)", "滞在(分)"),
    "contact": ("連絡先", "電話番号"),
    "note": ("notes", "remarks", "備考", "メモ"),
}

USUAL_CAPACITIES = {
    "seat": ("seats", "人数", "座席"),
    "wheelchair": ("wheelchairs", "車いす", "車椅子", "車イス"),
    "parcel": ("parcels", "荷物", "個数"),
}

MINUTE_UNITS = ("minutes", "mins", "min", "分")
COUNT_UNITS = ("人", "名", "個", "台")

KINDS = {
    **dict.fromkeys(("passenger", "旅客", "乗客", "人"), "passenger"),
    **dict.fromkeys(("parcel", "荷物", "貨物", "小包"), "parcel"),
}


def request_columns(capacities: list[str]) -> Columns:
    """With a column for each of `capacities`. Of two that are spelt alike, the later wins."""
    return Columns({**HEADINGS, **{name: USUAL_CAPACITIES.get(name, ()) for name in capacities}})
