#include "fleet/fleet_search.hpp"
#include "fleet/openings.hpp"
#include "orders/best_order.hpp"
#include "orders/least_late.hpp"
#include "orders/tidy.hpp"
#include "python/bindings.hpp"

namespace konsai {
namespace {

using Changes = std::optional<std::vector<std::pair<int, Plan>>>;
using Tours = std::vector<const Tour*>;

std::optional<Plan> retime(const Tour& tour, const Plan& plan) {
    const Route route(tour, plan, false);
    if (!route.feasible()) return std::nullopt;
    return route.timing().plan(plan);
}

std::optional<Plan> insert(const Tour& tour, const Plan& plan, std::size_t job, bool riders,
                           std::int64_t allowed) {
    Route route(tour, plan, riders);

    Work work{allowed};
    if (!Inserter().insert(route, tour.visitsOf(job), kEndless, work)) return std::nullopt;
    return route.timing().plan(plan);
}

std::optional<BestOrder> search(const Tour& tour, bool riders, std::int64_t allowed) {
    Work work{allowed};
    return tour.possible() ? bestOrder(tour.grid(), tour.visits(), riders, work) : std::nullopt;
}

std::optional<Metres> leastLength(const Tour& tour, bool riders, std::int64_t allowed) {
    const auto order = search(tour, riders, allowed);
    return order ? std::optional(order->length) : std::nullopt;
}

std::optional<Plan> shortestPlan(const Tour& tour, bool riders, std::int64_t allowed) {
    const auto order = search(tour, riders, allowed);
    Route route(tour.grid(), riders);
    if (!order || !route.assign(order->visits)) return std::nullopt;
    return route.timing().plan();
}

}  // namespace

void bindOrders(nb::module_& module) {
    module.def("retime", retime, WithoutGil());
    module.def("insert", insert, WithoutGil());
    module.def("order_risk", [](const Tour& tour, const Plan& plan) {
        const Route route(tour, plan, false);
        if (!route.feasible()) throw std::invalid_argument("the plan is not feasible");
        return route.risk();
    });
    module.def("tidy", tidy, WithoutGil());
    module.def("least_length", leastLength, WithoutGil());
    module.def(
        "least_nodes",
        [](const Tour& tour, std::int64_t most, std::int64_t allowed) {
            Work work{allowed};
            return tour.possible() ? leastNodes(tour.grid(), tour.visits(), most, work) : 0;
        },
        WithoutGil());
    module.def("shortest_plan", shortestPlan, WithoutGil());
    module.def(
        "least_late",
        [](const Tour& tour, const std::vector<VisitId>& order, std::int64_t allowed) {
            return leastLate(tour, order, {allowed});
        },
        WithoutGil());

    nb::class_<Interrupt>(module, "Interrupt")
        .def(nb::init<>())
        .def("set", [](Interrupt& interrupt) { interrupt.set = true; })
        .def("clear", [](Interrupt& interrupt) { interrupt.set = false; })
        .def("is_set", [](const Interrupt& interrupt) { return interrupt.set.load(); });

    nb::class_<Calm>(module, "Calm").def(nb::init<Seconds, Metres>(), "until"_a, "gain"_a);

    module.def(
        "shorten",
        [](const Tours& tours, const std::vector<Plan>& plans, const Objective& objective, std::uint64_t seed,
           std::int64_t rounds, std::optional<Seconds> focus, const Interrupt* interrupt,
           std::optional<Calm> calm) -> Changes {
            FleetSearch search(tours, plans, objective, calm.value_or(Calm{}), seed);
            return search.shorten(rounds, focus, interrupt) ? Changes(search.changes()) : std::nullopt;
        },
        "tours"_a, "plans"_a, "objective"_a, "seed"_a, "rounds"_a, "focus"_a.none(), "interrupt"_a.none(),
        "calm"_a.none() = nb::none(), WithoutGil());

    module.def(
        "make_room",
        [](const Tours& tours, const std::vector<Plan>& plans, const Objective& objective, std::uint64_t seed,
           std::int64_t rounds, const JobHandle& handle, std::optional<int> vehicle,
           std::optional<Calm> calm) -> Changes {
            FleetSearch search(tours, plans, objective, calm.value_or(Calm{}), seed);
            return search.makeRoom(*handle.job, vehicle, rounds) ? Changes(search.changes()) : std::nullopt;
        },
        "tours"_a, "plans"_a, "objective"_a, "seed"_a, "rounds"_a, "job"_a, "vehicle"_a.none() = nb::none(),
        "calm"_a.none() = nb::none(), WithoutGil());

    nb::class_<Openings>(module, "Openings")
        .def(nb::init<const Tours&, const std::vector<Plan>&, std::vector<std::int64_t>>())
        .def("find",
             [](const Openings& openings, const JobHandle& handle, Seconds delay, bool every, Work& work) {
                 Openings::Answer answer = openings.find(*handle.job, delay, every, work);
                 return std::pair(std::move(answer.vehicles), answer.proven);
             });
}

}  // namespace konsai
