"""OR-Tools and VROOM on the same days: single legs, booked ahead, with no breaks or promises.

Both work in whole seconds, so neither pays for Konsai's one-minute grid.
"""

from dataclasses import dataclass
from time import perf_counter

from benchmarks.days import Demand
from konsai.problem.network import Network
from konsai.problem.terms import Term, terms_of

_UNSERVED_M = 10_000_000


@dataclass(frozen=True)
class Solution:
    routes: list[list[tuple[int, int]]]
    """For each vehicle, (visit, seconds from the opening); request k has visits 2k and 2k + 1."""
    seconds: float


class Problem:
    """The first `count` requests of a day, with times in seconds from its opening."""

    def __init__(self, demand: Demand, network: Network, count: int | None = None) -> None:
        self.network, self.requests = network, demand.requests[:count]
        date = demand.area.service_date(self.requests[0].first_time)
        self.duties = [network.duty(vehicle, date) for vehicle in demand.area.vehicles]
        self.opens = min(duty.start for duty in self.duties)
        self.length = max(duty.end for duty in self.duties) - self.opens
        self.visits = [self._local(term) for r in self.requests for term in terms_of(network, r)]
        self.loads = [network.vector(request.amounts)[:-1] for request in self.requests]

    def _local(self, term: Term) -> Term:
        earliest, latest = term.earliest - self.opens, term.latest - self.opens
        return term._replace(
            earliest=max(0, earliest),
            latest=min(self.length, latest),
            lag=min(self.length, term.lag),
        )

    def matrices(self, stops: list[str]) -> tuple[list[list[int]], list[list[int]]]:
        paths = [[self.network.path(a, b) for b in stops] for a in stops]
        return tuple([[path[i] for path in row] for row in paths] for i in (0, 1))


def or_tools(problem: Problem, guided_s: int = 0) -> Solution:
    """Parallel cheapest insertion, then descent to a local optimum or else guided local search."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    visits, duties = problem.visits, problem.duties
    depots = [stop for duty in duties for stop in (duty.vehicle.start, duty.vehicle.end)]
    seconds, metres = problem.matrices([visit.stop for visit in visits] + depots)
    for row, visit in zip(seconds, visits, strict=False):
        row[:] = [drive + visit.service for drive in row]

    began = perf_counter()
    starts = list(range(len(visits), len(metres), 2))
    nodes = pywrapcp.RoutingIndexManager(len(metres), len(duties), starts, [s + 1 for s in starts])
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(metres))
    model.AddDimension(
        model.RegisterTransitMatrix(seconds), problem.length, problem.length, False, "time"
    )
    clock, solver = model.GetDimensionOrDie("time"), model.solver()
    for kind in range(len(problem.loads[0])):
        boards = [sign * load[kind] for load in problem.loads for sign in (1, -1)] + [0] * len(
            depots
        )
        room = [duty.capacity[kind] for duty in duties]
        model.AddDimensionWithVehicleCapacity(
            model.RegisterUnaryTransitVector(boards), 0, room, True, f"load {kind}"
        )
    for van, duty in enumerate(duties):
        for end in (model.Start(van), model.End(van)):
            clock.CumulVar(end).SetRange(duty.start - problem.opens, duty.end - problem.opens)
    for node, visit in enumerate(visits):
        index = nodes.NodeToIndex(node)
        clock.CumulVar(index).SetRange(visit.earliest, visit.latest)
        model.AddDisjunction([index], _UNSERVED_M)
        if node % 2:
            pickup = nodes.NodeToIndex(node - 1)
            model.AddPickupAndDelivery(pickup, index)
            solver.Add(model.VehicleVar(pickup) == model.VehicleVar(index))
            solver.Add(clock.CumulVar(pickup) <= clock.CumulVar(index))
            solver.Add(clock.CumulVar(index) - clock.CumulVar(pickup) <= visit.lag)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    settings.time_limit.seconds = guided_s or 60
    if guided_s:
        settings.local_search_metaheuristic = (
            routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        )
    found = model.SolveWithParameters(settings)
    elapsed = perf_counter() - began

    routes = [[] for _ in duties]
    for van, route in enumerate(routes if found else []):
        index = found.Value(model.NextVar(model.Start(van)))
        while not model.IsEnd(index):
            route.append((nodes.IndexToNode(index), found.Min(clock.CumulVar(index))))
            index = found.Value(model.NextVar(index))
    return Solution(routes, elapsed)


def vroom(problem: Problem) -> Solution:
    """At its most thorough level, on one thread. It has no ride limit."""
    import vroom

    stops = [stop.id for stop in problem.network.area.stops]
    index, (seconds, metres) = problem.network.index, problem.matrices(stops)
    began = perf_counter()
    model = vroom.Input()
    model.set_durations_matrix(profile="car", matrix_input=seconds)
    model.set_costs_matrix(profile="car", matrix_input=metres)
    for van, duty in enumerate(problem.duties):
        shift = vroom.TimeWindow(duty.start - problem.opens, duty.end - problem.opens)
        ends = {"start": index[duty.vehicle.start], "end": index[duty.vehicle.end]}
        model.add_vehicle(
            vroom.Vehicle(van, **ends, capacity=duty.capacity[:-1], time_window=shift)
        )
    steps = [
        vroom.ShipmentStep(
            node,
            location=index[visit.stop],
            default_service=visit.service,
            time_windows=[vroom.TimeWindow(visit.earliest, visit.latest)],
        )
        for node, visit in enumerate(problem.visits)
    ]
    for pickup, dropoff, load in zip(steps[::2], steps[1::2], problem.loads, strict=True):
        model.add_shipment(pickup, dropoff, amount=vroom.Amount(load))
    table = model.solve(exploration_level=5, nb_threads=1).routes
    elapsed = perf_counter() - began

    routes = [[] for _ in problem.duties]
    for row in table[table["type"].isin(["pickup", "delivery"])].itertuples():
        routes[row.vehicle_id].append((int(row.id), int(row.arrival + row.waiting_time)))
    return Solution(routes, elapsed)
