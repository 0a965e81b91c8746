"""A generated area of a real village's size: sixty stops, and three vans."""

import math
import random
from itertools import pairwise

from tests.console.village import at

CLINIC = "centre-2"

_CENTRE = ["役場", "駅前", "診療所", "郵便局", "農協", "小学校", "温泉", "スーパー"]
_VALLEYS = [
    ("杉沢", "すぎさわ", "sugisawa"),
    ("桐原", "きりはら", "kirihara"),
    ("梅野", "うめの", "umeno"),
    ("栗谷", "くりや", "kuriya"),
]
_PLACES = [
    "入口",
    "下",
    "橋",
    "公民館",
    "中",
    "神社前",
    "団地",
    "辻",
    "上",
    "分校跡",
    "滝",
    "奥",
    "峠",
]
_METRES_A_DEGREE = 111_000
_METRES_A_SECOND = 8


def valley(name):
    """A main street of eight stops, and four valleys of thirteen that lead off it."""
    rng = random.Random(12)
    stops = [
        {"id": f"centre-{i}", "name": place, "lat": 36.15 + rng.uniform(-0.001, 0.001)}
        | {"lon": 138.70 + 0.004 * i}
        for i, place in enumerate(_CENTRE)
    ]
    stops[2]["aliases"] = ["しんりょうじょ", "Clinic"]
    links = [_link(a, b) for a, b in pairwise(stops)]
    for number, (kanji, kana, latin) in enumerate(_VALLEYS):
        last, heading = stops[2 * number], math.radians([140, 230, 55, 320][number])
        for i, place in enumerate(_PLACES):
            heading += rng.uniform(-0.3, 0.3)
            stop = {
                "id": f"{latin}-{i}",
                "name": kanji + place,
                "aliases": [f"{kana}{i}", f"{latin} {i}"],
                "lat": round(last["lat"] + 0.003 * math.sin(heading), 6),
                "lon": round(last["lon"] + 0.004 * math.cos(heading), 6),
            }
            stops.append(stop)
            links.append(_link(last, stop))
            last = stop
    return {
        "id": name,
        "timezone": "Asia/Tokyo",
        "stops": stops,
        "travel": {"links": links},
        "vehicles": [_van(1, "11:30", wheelchair=1), _van(2, "12:00"), _van(3, "12:30")],
        "tariff": {
            "list": {"ride": 300, "parcel": 200, "categories": {"child": 0.5, "disabled": 0.5}}
        },
    }


def _link(a, b):
    east = (a["lon"] - b["lon"]) * math.cos(math.radians(a["lat"]))
    metres = round(1.2 * _METRES_A_DEGREE * math.hypot(east, a["lat"] - b["lat"]))
    return {
        "from": a["id"],
        "to": b["id"],
        "distance_m": metres,
        "duration_s": metres // _METRES_A_SECOND,
    }


def _van(number, lunch, **more_room):
    return {
        "id": f"van-{number}",
        "name": f"{number}号車",
        "start": "centre-0",
        "end": "centre-0",
        "capacity": {"seat": 6, "parcel": 8} | more_room,
        "shift": {"start": "08:00", "end": "17:00"},
        "breaks": [{"stop": "centre-0", "earliest": lunch, "latest": lunch, "duration_s": 1800}],
    }


def demand(date, count):
    """A date's other bookings: rides into the centre, some with a return, and parcels."""
    rng = random.Random(date)
    for i in range(count):
        home = f"{rng.choice(_VALLEYS)[2]}-{rng.randrange(len(_PLACES))}"
        errand, hour = f"centre-{rng.randrange(len(_CENTRE))}", rng.choice([8, 9, 10, 13])
        out, back = (
            {"earliest": at(f"{start:02}:20", date), "latest": at(f"{start:02}:50", date)}
            for start in (hour, hour + 2)
        )
        legs = [
            {"from": home, "to": errand, "pickup": out},
            {"from": errand, "to": home, "pickup": back},
        ]
        asked = {"id": f"{date}-{i}", "contact": f"見本 {i + 1}番 000-00-{i:04}"}
        if i % 4 == 3:
            yield asked | {"kind": "parcel", "legs": legs[1:]}
        else:
            yield asked | {
                "kind": "passenger",
                "legs": legs[: 1 + i % 2],
                "load": {"seat": 1 + (i % 3 == 2)},
            }
