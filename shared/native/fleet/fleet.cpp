#include "fleet/fleet.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>

namespace konsai {
namespace {

constexpr std::int32_t kNotPlaced = -2, kImpossible = -1;
// So little that it only breaks ties, and a power of two, so that sums are exact.
constexpr double kMetresPerScarcity = 1.0 / (1 << 20);

}  // namespace

Fleet::Fleet(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans,
             const Objective& objective, Calm calm)
    : calm_(calm), perRisk_(objective.perRisk), breaksByVehicle_(tours.size(), -1) {
    if (tours.size() != plans.size()) throw std::invalid_argument("each tour needs a plan");
    for (std::size_t v = 0; v < tours.size(); ++v) {
        if (plans[v].size() != tours[v]->visits().size()) throw std::invalid_argument("a plan is not whole");
        routes_.emplace_back(*tours[v], plans[v], objective.riders);
        if (!routes_.back().feasible()) throw std::invalid_argument("a plan is not feasible");
        scarcities_.push_back(objective.manners ? kMetresPerScarcity * tours[v]->grid().shift().scarcity : 0);
        surcharged_ |= scarcities_.back() > 0;
    }
    committed_ = routes_;
    for (int v = 0; v < int(tours.size()); ++v) {
        for (const JobPtr& own : tours[v]->jobs()) {
            const int job = add(*own);
            if (!own->isRequest()) breaksByVehicle_[v] = job;
            if (!own->isRequest() || own->pinned || !own->done.empty()) assignments_[job].pinnedTo = v;
        }
        updateAssignments(v);
        for (const auto& [id, time] : plans[v]) {
            if (time >= calm.until) break;
            const GridVisit& visit = tours[v]->visit(id);
            if (id == plans[v].front().first) nextStops_.emplace_back(v, visit.stop);
            assignments_[jobOf(visit, v)].settledOn = v;
            surcharged_ = true;
        }
    }
}

int Fleet::add(const Job& newcomer, int pinnedTo) {
    if (pinnedTo < kNowhere || pinnedTo >= int(routes_.size()))
        throw std::invalid_argument("no such vehicle");
    for (const Route& route : routes_) route.grid().check(newcomer);
    const int job = int(assignments_.size());
    assignments_.push_back({&newcomer, pinnedTo, kNowhere, Seconds{0}});
    placedAt_.resize(assignments_.size() * routes_.size(), kNotPlaced);
    if (jobByVisit_.size() <= newcomer.visits.back().id) jobByVisit_.resize(newcomer.visits.back().id + 1);
    if (newcomer.isRequest())
        for (const Visit& visit : newcomer.visits) jobByVisit_[visit.id] = job;
    return job;
}

Metres Fleet::length() const {
    Metres total{0};
    for (const Route& route : routes_) total += route.length();
    return total;
}

double Fleet::surcharge(int job, int vehicle) const {
    const Assignment& assignment = assignments_[job];
    if (!surcharged_ || vehicle == kNowhere) return 0;
    const bool unsettled = assignment.settledOn != kNowhere && assignment.settledOn != vehicle;
    return scarcities_[vehicle] + (unsettled ? double(calm_.gain) : 0);
}

double Fleet::cost() const {
    auto total = double(length());
    for (int job = 0; surcharged_ && job < int(assignments_.size()); ++job)
        total += surcharge(job, assignments_[job].vehicle);
    for (const auto& [vehicle, stop] : nextStops_)
        if (!routes_[vehicle].size() || routes_[vehicle].timing()[0].visit->stop != stop)
            total += double(calm_.gain);
    return total;
}

double Fleet::priceOfRisk() const {
    Metres total{0};
    if (perRisk_ > Metres{0})
        for (const Route& route : routes_) total += perRisk_ * route.risk();
    return double(total);
}

int Fleet::jobOf(const GridVisit& visit, int vehicle) const {
    return visit.action == Action::Break ? breaksByVehicle_[vehicle] : jobByVisit_[visit.id];
}

std::size_t Fleet::slotAt(int vehicle, Seconds time) const {
    const auto slots = routes_[vehicle].slots();
    const Step step = routes_[vehicle].grid().floorStep(time);
    const auto sooner = [&](const Slot& slot) { return slot.earliest < step; };
    return std::size_t(std::partition_point(slots.begin(), slots.end(), sooner) - slots.begin());
}

std::span<const GridVisit> Fleet::visitsOn(int job, int vehicle) {
    std::int32_t& at = placedAt_[job * routes_.size() + vehicle];
    if (at == kNotPlaced) {
        const Job& asked = *assignments_[job].job;
        std::vector<GridVisit> visits;
        visits.reserve(asked.visits.size());
        at = routes_[vehicle].grid().place(asked, visits) ? std::int32_t(placed_.size()) : kImpossible;
        if (at != kImpossible) placed_.push_back(std::move(visits));
    }
    if (at == kImpossible) return {};
    return placed_[at];
}

std::optional<Seconds> Fleet::anyTimeFor(int job, Random& random) {
    const std::size_t first =
        assignments_[job].pinnedTo == kNowhere ? random.below(routes_.size()) : assignments_[job].pinnedTo;
    for (std::size_t i = 0; i < routes_.size(); ++i) {
        const int vehicle = int((first + i) % routes_.size());
        const auto visits = visitsOn(job, vehicle);
        if (visits.empty()) continue;
        const GridVisit& visit = visits[random.below(visits.size())];
        return routes_[vehicle].grid().time(visit.earliest +
                                            Step(random.below(raw(visit.latest - visit.earliest) + 1)));
    }
    return std::nullopt;
}

// Every change to a route goes through here, so that it can be rolled back.
Route& Fleet::routeToChange(int vehicle) {
    if (std::find(changed_.begin(), changed_.end(), vehicle) == changed_.end()) {
        changed_.push_back(vehicle);
        committed_[vehicle] = routes_[vehicle];
    }
    return routes_[vehicle];
}

void Fleet::updateAssignments(int vehicle) {
    for (const Slot& slot : routes_[vehicle].slots()) {
        if (!slot.visit->first) continue;
        Assignment& assignment = assignments_[jobOf(*slot.visit, vehicle)];
        assignment.vehicle = vehicle;
        assignment.time = routes_[vehicle].grid().time(slot.earliest);
    }
}

void Fleet::remove(const std::vector<int>& jobs) {
    losing_.clear();
    for (int job : jobs) {
        const int vehicle = std::exchange(assignments_[job].vehicle, kNowhere);
        if (vehicle != kNowhere && std::find(losing_.begin(), losing_.end(), vehicle) == losing_.end())
            losing_.push_back(vehicle);
    }
    for (int vehicle : losing_) {
        order_.clear();
        for (const Slot& slot : routes_[vehicle].slots())
            if (assignments_[jobOf(*slot.visit, vehicle)].vehicle != kNowhere) order_.push_back(slot.visit);
        routeToChange(vehicle).assign(order_);
    }
}

bool Fleet::insert(int job, Inserter& inserter, Work& work) {
    double least = std::numeric_limits<double>::infinity();
    int chosen = kNowhere;
    const int pinnedTo = assignments_[job].pinnedTo;
    for (int v = std::max(pinnedTo, 0); v < (pinnedTo == kNowhere ? int(routes_.size()) : pinnedTo + 1);
         ++v) {
        const auto visits = visitsOn(job, v);
        if (visits.empty()) continue;
        const double extra = surcharge(job, v);
        const Metres below = chosen == kNowhere ? kEndless : Metres(std::int64_t(std::ceil(least - extra)));
        if (const auto added = inserter.find(routes_[v], visits, below, work))
            least = double(*added) + extra, chosen = v;
    }
    if (chosen == kNowhere) return false;
    inserter.apply(routeToChange(chosen));
    assignments_[job].vehicle = chosen;
    return true;
}

// Appends one vehicle's visits from `slot` on to another's order. False unless they are whole jobs
// that the other may do.
bool Fleet::appendTail(int from, std::size_t slot, int to, Order& order) {
    std::ptrdiff_t unfinished = 0;
    for (; slot < routes_[from].size(); ++slot) {
        const GridVisit& visit = *routes_[from].slots()[slot].visit;
        const int job = jobOf(visit, from);
        if (assignments_[job].pinnedTo != kNowhere) return false;
        const auto there = visitsOn(job, to);
        if (there.empty()) return false;
        unfinished += visit.first - visit.last;
        order.push_back(&there[visit.id - there.front().id]);
    }
    return unfinished == 0;
}

bool Fleet::swapTails(int a, std::size_t fromA, int b, std::size_t fromB) {
    order_.clear();
    otherOrder_.clear();
    for (std::size_t i = 0; i < fromA; ++i) order_.push_back(routes_[a].slots()[i].visit);
    for (std::size_t i = 0; i < fromB; ++i) otherOrder_.push_back(routes_[b].slots()[i].visit);
    if (!appendTail(b, fromB, a, order_) || !appendTail(a, fromA, b, otherOrder_)) return false;
    Route &first = routeToChange(a), &second = routeToChange(b);
    if (!first.assign(order_) || !second.assign(otherOrder_)) return false;
    updateAssignments(a);
    updateAssignments(b);
    return true;
}

void Fleet::commit() {
    for (int vehicle : changed_) updateAssignments(vehicle);
    changed_.clear();
}

void Fleet::rollBack() {
    for (int vehicle : changed_) {
        for (const Slot& slot : routes_[vehicle].slots())
            assignments_[jobOf(*slot.visit, vehicle)].vehicle = kNowhere;
        std::swap(routes_[vehicle], committed_[vehicle]);
    }
    commit();
}

void Fleet::reset(const std::vector<Route>& routes) {
    routes_ = routes;
    for (Assignment& assignment : assignments_) assignment.vehicle = kNowhere;
    for (int vehicle = 0; vehicle < int(routes_.size()); ++vehicle) updateAssignments(vehicle);
}

}  // namespace konsai
