"""The example in docs/fares.md, with every table held against the product."""

import json
import re
from pathlib import Path
from statistics import mean

import pytest

from konsai_services.cli.main import main

TEXT = (Path(__file__).parents[2] / "docs" / "fares.md").read_text(encoding="utf-8")
PAGE = TEXT[TEXT.index("## A worked example") :]
NAMES = ["early", "parcel", "late"]


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def table(heading):
    rows = re.search(rf"\| {heading} \|.*?\n\n", PAGE, re.DOTALL)[0].strip().splitlines()[2:]
    cells = [row.strip("| ").split(" | ") for row in rows]
    return {tuple(names.split(", ")): [int(n) for n in numbers] for names, *numbers in cells}


@pytest.fixture
def simulate(tmp_path, capsys):
    def run(requests, *flags):
        (tmp_path / "area.json").write_text(block("json"))
        (tmp_path / "requests.csv").write_text(requests)
        files = [str(tmp_path / name) for name in ("area.json", "requests.csv")]
        assert main(["simulate", *files, *flags]) == 0
        return capsys.readouterr().out

    return run


def kilometres(output):
    return json.loads(output)["summary"]["vehicle_distance_m"] / 1000


def test_the_page_shows_what_the_command_prints(simulate):
    printed = "\n".join(line.rstrip() for line in simulate(block("csv")).splitlines())
    assert block("text") in printed


def test_each_groups_distance_is_what_the_van_would_drive_for_it(simulate):
    heading, *rows = block("csv").splitlines()
    assert len(table("Group")) == 7
    for group, (least,) in table("Group").items():
        requests = [heading, *(row for row in rows if row.split(",")[0] in group)]
        assert kilometres(simulate("\n".join(requests), "--json")) == least


def test_the_orders_follow_from_the_groups_and_average_to_the_shares(simulate):
    least = {frozenset(group): km for group, (km,) in table("Group").items()} | {frozenset(): 0}
    orders = table("Order")
    average = orders.pop(("**Average**",))
    assert len(orders) == 6
    for order, added in orders.items():
        for i, name in enumerate(order):
            gain = least[frozenset(order[: i + 1])] - least[frozenset(order[:i])]
            assert added[NAMES.index(name)] == gain
    assert average == [mean(column) for column in zip(*orders.values(), strict=True)]
    fares = json.loads(simulate(block("csv"), "--json"))["fares"]
    assert [fare["share"] for fare in fares] == [100 * km for km in average]


def test_moving_the_ride_that_pools_badly_cuts_the_day_to_12_km(simulate):
    assert kilometres(simulate(block("csv").replace(" 15:", " 09:"), "--json")) == 12
