#include <stdexcept>

#include "model/cost.hpp"
#include "model/reserves.hpp"
#include "python/bindings.hpp"

namespace konsai {
namespace {

using VisitRow = std::tuple<Stop, Seconds, Seconds, Seconds, Seconds>;
using ReserveRow = std::tuple<double, double, Seconds, Seconds, Seconds, Seconds, Seconds, bool>;

Seconds bounded(Seconds time) { return std::clamp(time, -kOpen, kOpen); }

Reserve reserveOf(const ReserveRow& row) {
    const auto& [rate, rareRate, due, lag, most, ride, deviation, usedUp] = row;
    if (!(rate >= 0 && rate <= rareRate && rareRate <= 100) || std::min({most, ride, deviation}) < Seconds{0})
        throw std::invalid_argument("a reserve is out of range");
    return {rate,          rareRate,      bounded(due),       bounded(lag),
            bounded(most), bounded(ride), bounded(deviation), usedUp};
}

void makeJob(JobHandle* handle, VisitId firstVisit, const std::vector<VisitRow>& rows,
             std::vector<Amount> load, bool breaks, bool passenger, bool pinned, std::vector<Seconds> done,
             std::optional<Rates> rates, const std::vector<ReserveRow>& reserves) {
    if (done.size() >= rows.size() || rows.size() > kMaxVisitsPerJob || (!breaks && rows.size() % 2))
        throw std::invalid_argument("a job needs whole legs, at most 64 visits and one still to make");
    if (firstVisit > kMaxVisitId - kMaxVisitsPerJob) throw std::invalid_argument("the visit id is too large");
    std::vector<Visit> visits;
    for (const auto& [stop, earliest, latest, service, lag] : rows) {
        if (service < Seconds{0} || lag < Seconds{0}) throw std::invalid_argument("a duration is negative");
        const Action action = breaks ? Action::Break : visits.size() % 2 ? Action::Dropoff : Action::Pickup;
        visits.push_back({VisitId(firstVisit + visits.size()), stop, action, bounded(earliest),
                          bounded(latest), bounded(service), bounded(lag)});
    }
    if (!reserves.empty() && reserves.size() != rows.size())
        throw std::invalid_argument("each visit needs a reserve");
    for (std::size_t i = 0; i < reserves.size(); ++i) visits[i].reserve = reserveOf(reserves[i]);
    Job job{std::move(visits), std::move(done), std::move(load), passenger, pinned, rates.value_or(Rates{})};
    new (handle) JobHandle{std::make_shared<const Job>(std::move(job))};
}

}  // namespace

void bindModel(nb::module_& module) {
    module.attr("OPEN") = kOpen;
    module.attr("COST_SCALE") = kCostScale;

    nb::class_<RoadsHandle>(module, "Roads")
        .def_static(
            "from_matrices",
            [](const Roads::Matrix& seconds, const Roads::Matrix& metres) {
                return RoadsHandle{std::make_shared<const Roads>(seconds, metres)};
            },
            WithoutGil())
        .def_static(
            "from_links",
            [](Stop stops, const std::vector<Roads::Link>& links) {
                return RoadsHandle{std::make_shared<const Roads>(stops, links)};
            },
            WithoutGil())
        .def(
            "slowed",
            [](const RoadsHandle& handle, double factor, const std::vector<std::int32_t>& exits,
               const std::vector<std::int32_t>& approaches) {
                return RoadsHandle{
                    std::make_shared<const Roads>(handle.roads->slowed(factor, exits, approaches))};
            },
            WithoutGil())
        .def("mean_drive_to",
             [](const RoadsHandle& handle, Stop stop) {
                 handle.roads->check(stop);
                 return handle.roads->meanDriveTo(stop);
             })
        .def("path",
             [](const RoadsHandle& handle, Stop from, Stop to) -> std::optional<std::pair<Seconds, Metres>> {
                 handle.roads->check(from);
                 handle.roads->check(to);
                 const Hop& hop = handle.roads->hop(from, to);
                 if (hop.seconds() == Roads::kNoRoad) return std::nullopt;
                 return std::pair(hop.seconds(), hop.metres());
             });

    nb::class_<Rates>(module, "Rates")
        .def(nb::init<double, double, double, double, std::optional<Seconds>, std::optional<Seconds>,
                      std::vector<Seconds>, std::optional<double>>(),
             "ride"_a, "wait"_a, "stay"_a, "discount"_a, "waits_from"_a.none(), "waits_until"_a.none(),
             "satiation"_a, "cap"_a.none());

    nb::class_<JobHandle>(module, "Job")
        .def("__init__", makeJob, "first_visit"_a, "visits"_a, "load"_a, "breaks"_a = false,
             "passenger"_a = false, "pinned"_a = false, "done"_a = std::vector<Seconds>(),
             "rates"_a.none() = nb::none(), "reserves"_a = std::vector<ReserveRow>());

    nb::class_<Grid>(module, "Shift")
        .def(
            "__init__",
            [](Grid* grid, const RoadsHandle& handle, Seconds start, Seconds step, Stop stop, Seconds freeAt,
               Stop endStop, Seconds end, std::vector<Amount> capacity, bool used, Metres owed,
               std::int32_t scarcity) {
                new (grid) Grid(handle.roads, {bounded(start), step, stop, bounded(freeAt), endStop,
                                               bounded(end), std::move(capacity), used, owed, scarcity});
            },
            "roads"_a, "start"_a, "step"_a, "stop"_a, "free_at"_a, "end_stop"_a, "end"_a, "capacity"_a,
            "used"_a = false, "owed"_a = 0, "scarcity"_a = 0);

    nb::class_<Objective>(module, "Objective")
        .def(nb::init<double, bool, bool, bool, Metres>(), "per_metre"_a = 1, "riders"_a = false,
             "own_costs"_a = false, "manners"_a = false, "per_risk"_a = 0)
        .def_ro("per_risk", &Objective::perRisk)
        .def_ro("per_metre", &Objective::perMetre)
        .def_ro("riders", &Objective::riders)
        .def_ro("own_costs", &Objective::ownCosts);

    nb::class_<Tour>(module, "Tour")
        .def(
            "__init__",
            [](Tour* tour, const Grid& grid, const std::vector<JobHandle>& handles) {
                std::vector<JobPtr> jobs;
                for (const JobHandle& handle : handles) jobs.push_back(handle.job);
                new (tour) Tour(grid, jobs);
            },
            "shift"_a, "jobs"_a)
        .def("adding", [](const Tour& tour, const JobHandle& handle) { return tour.with(handle.job); })
        .def("banded", &Tour::banded)
        .def("without_reserves", &Tour::withoutReserves)
        .def("with_step", &Tour::withStep)
        .def("stop_of", [](const Tour& tour, VisitId id) { return tour.visit(id).stop; })
        .def("reserve_needed", reserveNeeded)
        .def("reserves_used", reservesUsed)
        .def("head_starts", headStarts, "plan"_a, "standby"_a.none() = nb::none())
        .def_prop_ro("possible", &Tour::possible)
        .def_prop_ro("freedom", &Tour::freedom)
        .def("window",
             [](const Tour& tour, VisitId id) {
                 const GridVisit& visit = tour.visit(id);
                 return std::pair(tour.grid().time(visit.earliest), tour.grid().time(visit.latest));
             })
        .def("__len__", [](const Tour& tour) { return tour.jobs().size(); })
        .def("job_of", &Tour::jobOf)
        .def("only",
             [](const Tour& tour, const std::vector<std::size_t>& indexes) {
                 std::vector<JobPtr> jobs;
                 for (std::size_t index : indexes) jobs.push_back(tour.jobs().at(index));
                 return Tour(tour.grid(), jobs);
             })
        .def("widths",
             [](const Tour& tour) {
                 std::vector<Step> widths(tour.jobs().size());
                 for (const GridVisit& visit : tour.visits()) {
                     Step& width = widths[tour.jobOf(visit.id)];
                     width = std::max(width, visit.latest - visit.earliest);
                 }
                 return widths;
             })
        .def("admits", admits)
        .def("own_cost",
             [](const Tour& tour, std::size_t job, const Plan& plan) { return ownCost(tour, job, plan); })
        .def("cost", [](const Tour& tour, const Plan& plan, const Objective& objective) {
            const Cost cost = costOf(tour, plan, objective);
            return std::tuple(cost.objective, cost.discourtesy, cost.scarcity, cost.parcels, cost.risk,
                              cost.own, cost.aboard);
        });
}

}  // namespace konsai
