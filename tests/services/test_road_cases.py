import pytest

from konsai import Cancellation, Request
from tests.planning.road_cases import CASES
from tests.planning.samples import DATE


def body(model, **more):
    return model.model_dump(mode="json", exclude_defaults=True) | more


@pytest.mark.parametrize("name", CASES)
async def test_over_http(priced, name):
    case, live = CASES[name], priced
    await live.put_area(body(case.area, id="hamlet"))
    for line in case.lines:
        await live.set_clock(line.placed_at.isoformat())
        if isinstance(line, Request):
            await live.book(body(line))
        elif isinstance(line, Cancellation):
            await live.cancel(line.cancel)
        else:
            await live.call(
                "POST", f"vehicles/{line.vehicle}/reports", body(line.report), expect=202
            )
            await live.settled()
    if case.edit:
        await live.call("PATCH", "", {"vehicles": body(case.edit)["vehicles"]}, expect=200)
    await live.set_clock(f"{DATE}T23:00:00")

    case.check(await live.priced_day())


async def test_a_slip_is_withdrawn_after_the_date_has_turned(live):
    await live.report("van-1", "slip", "broke_down", "23:59")
    assert (await live.day())["routes"][0]["broken_down"]
    await live.report("van-1", "undo", "withdrawn", "2030-04-02T00:01", report="slip")
    assert (await live.day())["routes"] == []
