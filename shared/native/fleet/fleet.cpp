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
    tasks_.push_back({&job, kNowhere, kNowhere, 0});
    placedAt_.resize(tasks_.size() * routes_.size(), kNotPlaced);
    if (taskByVisit_.size() <= job.visits.back().id) taskByVisit_.resize(job.visits.back().id + 1);
    if (job.isRequest())
        for (const Visit& visit : job.visits) taskByVisit_[visit.id] = task;
    return task;
}

Metres Fleet::length() const {
    Metres total = 0;
    for (const Route& route : routes_) total += route.length();
    return total;
}

int Fleet::taskOf(const GridVisit& visit, int vehicle) const {
    return visit.action == Action::Break ? breaksByVehicle_[vehicle] : taskByVisit_[visit.id];
}

std::size_t Fleet::slotAt(int vehicle, Seconds time) const {
    const auto& slots = routes_[vehicle].sequence().slots();
    const Step step = routes_[vehicle].grid().floorStep(time);
    const auto sooner = [&](const Slot& slot) { return slot.earliest < step; };
    return std::size_t(std::partition_point(slots.begin(), slots.end(), sooner) - slots.begin());
}

std::span<const GridVisit> Fleet::placed(int task, int vehicle) {
    std::int32_t& at = placedAt_[task * routes_.size() + vehicle];
    const Job& job = *tasks_[task].job;
    if (at == kNotPlaced) {
        const std::size_t first = placed_.size();
        at = routes_[vehicle].grid().place(job, placed_) ? std::int32_t(first) : kImpossible;
        if (at == kImpossible) placed_.resize(first);
    }
    if (at == kImpossible) return {};
    return std::span(placed_).subspan(at, job.visits.size() - job.done.size());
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
                                            Step(random.below(visit.latest - visit.earliest + 1)));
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
    for (const Slot& slot : routes_[vehicle].sequence().slots()) {
        if (!slot.visit.first) continue;
        Task& task = tasks_[taskOf(slot.visit, vehicle)];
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
        visits_.clear();
        for (const Slot& slot : routes_[vehicle].sequence().slots())
            if (tasks_[taskOf(slot.visit, vehicle)].vehicle != kNowhere) visits_.push_back(slot.visit);
        touch(vehicle).assign(visits_);
    }
}

bool Fleet::insert(int task, Work& work, Random* blinks) {
    Insertion best;
    int chosen = kNowhere;
    const int home = tasks_[task].home;
    for (int v = std::max(home, 0); v < (home == kNowhere ? int(routes_.size()) : home + 1); ++v) {
        const auto visits = placed(task, v);
        if (!visits.empty() && routes_[v].improveInsertion(visits, best, work, blinks)) chosen = v;
    }
    if (chosen == kNowhere) return false;
    touch(chosen).insert(placed(task, chosen), best);
    work.left -= std::int64_t(routes_[chosen].size());
    tasks_[task].vehicle = chosen;
    return true;
}

bool Fleet::appendTail(int from, std::size_t slot, int to, std::vector<GridVisit>& visits) {
    std::ptrdiff_t open = 0;
    for (; slot < routes_[from].size(); ++slot) {
        const GridVisit& visit = routes_[from].sequence()[slot].visit;
        const int task = taskOf(visit, from);
        if (tasks_[task].home != kNowhere) return false;
        const auto there = placed(task, to);
        if (there.empty()) return false;
        open += visit.first - visit.last;
        visits.push_back(there[visit.id - there.front().id]);
    }
    return open == 0;
}

bool Fleet::swapTails(int a, std::size_t fromA, int b, std::size_t fromB) {
    visits_.clear();
    otherVisits_.clear();
    for (std::size_t i = 0; i < fromA; ++i) visits_.push_back(routes_[a].sequence()[i].visit);
    for (std::size_t i = 0; i < fromB; ++i) otherVisits_.push_back(routes_[b].sequence()[i].visit);
    if (!appendTail(b, fromB, a, visits_) || !appendTail(a, fromA, b, otherVisits_)) return false;
    Route &first = touch(a), &second = touch(b);
    if (!first.assign(visits_) || !second.assign(otherVisits_)) return false;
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
        for (const Slot& slot : routes_[vehicle].sequence().slots())
            tasks_[taskOf(slot.visit, vehicle)].vehicle = kNowhere;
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
