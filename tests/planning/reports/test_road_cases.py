import pytest

from konsai import Dispatcher, simulate
from tests.planning.road_cases import CASES


@pytest.mark.parametrize("effort", [0, 200])
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if not case.edit])
def test_in_the_simulator(name, effort):
    case = CASES[name]
    case.check(simulate(case.area, case.lines, effort=effort).to_json())


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.edit])
def test_with_an_edit_of_the_area(name):
    case = CASES[name]
    dispatcher, (request, line) = Dispatcher(case.area), case.lines
    dispatcher.book(request)
    dispatcher.report(line.vehicle, line.report)
    assert dispatcher.result().decisions[0].legs[0].state == "unserved"
    dispatcher.edit_area(case.edit)
    dispatcher.advance()
    case.check(dispatcher.result(fares=True).to_json())
