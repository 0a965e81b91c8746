#include "fleet/fleet.hpp"

#include <stdexcept>

namespace konsai {
namespace {

constexpr std::int32_t kNotPlaced = -2, kImpossible = -1;

}  // namespace

Fleet::Fleet(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans, bool riders)
    : breaksByVehicle_(tours.size(), -1) {
    if (tours.size() != plans.size()) throw std::invalid_argument("each tour needs a plan");
    for (std::size_t v = 0; v < tours.size(); ++v) {
        if (plans[v].size() != tours[v]->visits().size()) throw std::invalid_argument("a plan is not whole");
        routes_.emplace_back(*tours[v], plans[v], riders);
        if (!routes_.back().feasible()) throw std::invalid_argument("a plan is not feasible");
    }
    saved_ = routes_;
    for (int v = 0; v < int(tours.size()); ++v) {
        for (const JobPtr& job : tours[v]->jobs()) {
            const int task = add(*job);
            if (!job->isRequest()) breaksByVehicle_[v] = task;
            if (!job->isRequest() || job->pinned || !job->done.empty()) tasks_[task].home = v;
        }
        locate(v);
    }
}

int Fleet::add(const Job& job) {
    for (const Route& route : routes_) route.grid().check(job);
    const int task = int(tasks_.size());
    tasks_.push_back({&job, kNowhere, kNowhere, Seconds{0}});
    placedAt_.resize(tasks_.size() * routes_.size(), kNotPlaced);
    if (taskByVisit_.size() <= job.visits.back().id) taskByVisit_.resize(job.visits.back().id + 1);
    if (job.isRequest())
        for (const Visit& visit : job.visits) taskByVisit_[visit.id] = task;
    return task;
}

Metres Fleet::length() const {
    Metres total{0};
    for (const Route& route : routes_) total += route.length();
    return total;
}

int Fleet::taskOf(const GridVisit& visit, int vehicle) const {
    return visit.action == Action::Break ? breaksByVehicle_[vehicle] : taskByVisit_[visit.id];
}

std::size_t Fleet::slotAt(int vehicle, Seconds time) const {
    const auto slots = routes_[vehicle].slots();
    const Step step = routes_[vehicle].grid().floorStep(time);
    const auto sooner = [&](const Slot& slot) { return slot.earliest < step; };
    return std::size_t(std::partition_point(slots.begin(), slots.end(), sooner) - slots.begin());
}

std::span<const GridVisit> Fleet::placed(int task, int vehicle) {
    std::int32_t& at = placedAt_[task * routes_.size() + vehicle];
    if (at == kNotPlaced) {
        const Job& job = *tasks_[task].job;
        std::vector<GridVisit> visits;
        visits.reserve(job.visits.size());
        at = routes_[vehicle].grid().place(job, visits) ? std::int32_t(placed_.size()) : kImpossible;
        if (at != kImpossible) placed_.push_back(std::move(visits));
    }
    if (at == kImpossible) return {};
    return placed_[at];
}

std::optional<Seconds> Fleet::anyTimeFor(int task, Random& random) {
    const std::size_t first =
        tasks_[task].home == kNowhere ? random.below(routes_.size()) : tasks_[task].home;
    for (std::size_t i = 0; i < routes_.size(); ++i) {
        const int vehicle = int((first + i) % routes_.size());
        const auto visits = placed(task, vehicle);
        if (visits.empty()) continue;
        const GridVisit& visit = visits[random.below(visits.size())];
        return routes_[vehicle].grid().time(visit.earliest +
                                            Step(random.below(raw(visit.latest - visit.earliest) + 1)));
    }
    return std::nullopt;
}

Route& Fleet::touch(int vehicle) {
    if (std::find(touched_.begin(), touched_.end(), vehicle) == touched_.end()) {
        touched_.push_back(vehicle);
        saved_[vehicle] = routes_[vehicle];
    }
    return routes_[vehicle];
}

void Fleet::locate(int vehicle) {
    for (const Slot& slot : routes_[vehicle].slots()) {
        if (!slot.visit->first) continue;
        Task& task = tasks_[taskOf(*slot.visit, vehicle)];
        task.vehicle = vehicle;
        task.time = routes_[vehicle].grid().time(slot.earliest);
    }
}

void Fleet::remove(const std::vector<int>& tasks) {
    removed_.clear();
    for (int task : tasks) {
        const int vehicle = std::exchange(tasks_[task].vehicle, kNowhere);
        if (vehicle != kNowhere && std::find(removed_.begin(), removed_.end(), vehicle) == removed_.end())
            removed_.push_back(vehicle);
    }
    for (int vehicle : removed_) {
        order_.clear();
        for (const Slot& slot : routes_[vehicle].slots())
            if (tasks_[taskOf(*slot.visit, vehicle)].vehicle != kNowhere) order_.push_back(slot.visit);
        touch(vehicle).assign(order_);
    }
}

bool Fleet::insert(int task, Inserter& inserter, Work& work) {
    Metres least = kEndless;
    int chosen = kNowhere;
    const int home = tasks_[task].home;
    for (int v = std::max(home, 0); v < (home == kNowhere ? int(routes_.size()) : home + 1); ++v) {
        const auto visits = placed(task, v);
        if (visits.empty()) continue;
        if (const auto added = inserter.find(routes_[v], visits, least, work)) least = *added, chosen = v;
    }
    if (chosen == kNowhere) return false;
    inserter.apply(touch(chosen));
    tasks_[task].vehicle = chosen;
    return true;
}

bool Fleet::appendTail(int from, std::size_t slot, int to, Order& order) {
    std::ptrdiff_t open = 0;
    for (; slot < routes_[from].size(); ++slot) {
        const GridVisit& visit = *routes_[from].slots()[slot].visit;
        const int task = taskOf(visit, from);
        if (tasks_[task].home != kNowhere) return false;
        const auto there = placed(task, to);
        if (there.empty()) return false;
        open += visit.first - visit.last;
        order.push_back(&there[visit.id - there.front().id]);
    }
    return open == 0;
}

bool Fleet::swapTails(int a, std::size_t fromA, int b, std::size_t fromB) {
    order_.clear();
    otherOrder_.clear();
    for (std::size_t i = 0; i < fromA; ++i) order_.push_back(routes_[a].slots()[i].visit);
    for (std::size_t i = 0; i < fromB; ++i) otherOrder_.push_back(routes_[b].slots()[i].visit);
    if (!appendTail(b, fromB, a, order_) || !appendTail(a, fromA, b, otherOrder_)) return false;
    Route &first = touch(a), &second = touch(b);
    if (!first.assign(order_) || !second.assign(otherOrder_)) return false;
    locate(a);
    locate(b);
    return true;
}

void Fleet::commit() {
    for (int vehicle : touched_) locate(vehicle);
    touched_.clear();
}

void Fleet::rollBack() {
    for (int vehicle : touched_) {
        for (const Slot& slot : routes_[vehicle].slots())
            tasks_[taskOf(*slot.visit, vehicle)].vehicle = kNowhere;
        std::swap(routes_[vehicle], saved_[vehicle]);
    }
    commit();
}

void Fleet::reset(const std::vector<Route>& routes) {
    routes_ = routes;
    for (Task& task : tasks_) task.vehicle = kNowhere;
    for (int vehicle = 0; vehicle < int(routes_.size()); ++vehicle) locate(vehicle);
}

}  // namespace konsai
