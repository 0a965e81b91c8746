#include "model/cost.hpp"

#include <cmath>

#include "model/own_stops.hpp"
#include "model/reserves.hpp"

namespace konsai {
namespace {

constexpr Step kNotMade{-1};

// The cost of paying `rate` for every step before `step`.
double accrued(const Rates& rates, double rate, Step step) {
    const double scaled = std::nearbyint(rate * kCostScale);
    if (rates.discount == 1 || step <= Step{0}) return scaled * raw(step);
    return std::nearbyint(scaled * (1 - std::pow(rates.discount, raw(step))) / (1 - rates.discount));
}

std::vector<Step> stepsByVisit(const Tour& tour, const Plan& plan) {
    std::vector<Step> steps(tour.visits().size(), kNotMade);
    for (const auto& [id, time] : plan) steps[tour.indexOf(id)] = tour.grid().floorStep(time);
    return steps;
}

double ownCost(const Tour& tour, std::size_t job, const std::vector<Step>& steps) {
    const OwnCosts ownCosts(tour);
    const auto visits = tour.visitsOf(job);
    double cost = ownCosts.spent(*tour.jobs()[job]);
    Step satiated = ownCosts.satiatedBefore(visits.front());
    for (const GridVisit& visit : visits) {
        const Step step = steps[tour.indexOf(visit.id)];
        cost += ownCosts.at(visit, step) + ownCosts.unsatiated(*visit.job, step, satiated);
        satiated = ownCosts.satiatedAt(visit, step);
    }
    return cost;
}

void addManners(const Tour& tour, const Plan& plan, Cost& cost) {
    const Shift& shift = tour.grid().shift();
    OwnStops ownStops(tour);
    int kept = ownStops.keptAtStart();
    Stop here = shift.stop;
    for (const auto& [id, time] : plan) {
        const GridVisit& visit = tour.visit(id);
        cost.discourtesy += ownStops.visit(tour.indexOf(id), tour.grid().floorStep(time), here, kept);
        cost.scarcity += visit.first && visit.action != Action::Break ? shift.scarcity : 0;
        cost.parcels += visit.delivers() ? raw(time) : 0;
        here = visit.stop;
    }
}

bool keepsReserves(const Tour& tour, const Plan& plan) {
    const Grid& grid = tour.grid();
    for (std::size_t later = 0; later < plan.size(); ++later) {
        const GridVisit& visit = tour.visit(plan[later].first);
        for (std::size_t i = 0; visit.guarded && i < later; ++i)
            if (plan[i].second > grid.time(grid.latestBefore(tour.visit(plan[i].first), visit))) return false;
    }
    return true;
}

}  // namespace

Step OwnCosts::satiation(const Job& job, std::size_t pickup) const {
    const auto& seconds = job.rates.satiation;
    return pickup / 2 < seconds.size() ? tour_.grid().ceilSteps(seconds[pickup / 2]) : Step{0};
}

double OwnCosts::at(const Job& job, std::size_t index, Step step) const {
    const Rates& rates = job.rates;
    const Grid& grid = tour_.grid();
    const auto until = [&](double rate, Step end) { return accrued(rates, rate, end); };
    if (job.visits[index].action == Action::Break) return 0;
    if (job.visits[index].action == Action::Pickup) {
        double cost = -until(rates.ride, step);
        if (index > 0 || rates.waitsFrom) cost += until(rates.wait, step);
        if (index == 0 && rates.waitsFrom) cost -= until(rates.wait, grid.ceilStep(*rates.waitsFrom));
        return cost;
    }
    double cost = until(rates.ride, step);
    if (index == 1 && rates.waitsUntil)
        cost += until(rates.wait, grid.floorStep(*rates.waitsUntil)) - until(rates.wait, step);
    if (index + 1 < job.visits.size()) {
        const Step satiated = step + satiation(job, index + 1);
        cost += until(rates.stay, satiated) - until(rates.stay, step) - until(rates.wait, satiated);
    }
    return cost;
}

double OwnCosts::unsatiated(const Job& job, Step pickup, Step satiated) const {
    if (pickup >= satiated) return 0;
    const auto between = [&](double rate) {
        return accrued(job.rates, rate, satiated) - accrued(job.rates, rate, pickup);
    };
    return between(job.rates.wait) - between(job.rates.stay);
}

double OwnCosts::spent(const Job& job) const {
    double cost = 0;
    for (std::size_t index = 0; index < job.done.size(); ++index) {
        const Step step = tour_.grid().floorStep(job.done[index]);
        cost += at(job, index, step);
        if (index > 0 && job.visits[index].action == Action::Pickup)
            cost +=
                unsatiated(job, step, tour_.grid().floorStep(job.done[index - 1]) + satiation(job, index));
    }
    return cost;
}

Step OwnCosts::satiatedAt(const GridVisit& dropoff, Step step) const {
    const Job& job = *dropoff.job;
    if (dropoff.action != Action::Dropoff || dropoff.last || job.rates.stay == job.rates.wait) return Step{0};
    const GridVisit& pickup = tour_.visit(dropoff.id + 1);
    const Step satiated = step + satiation(job, indexOf(pickup));
    const Step soonest = step + std::max(pickup.minLag, tour_.grid().gap(dropoff, pickup));
    return satiated > std::max(soonest, pickup.earliest) ? satiated : Step{0};
}

Step OwnCosts::satiatedBefore(const GridVisit& pickup) const {
    const Job& job = *pickup.job;
    if (pickup.action != Action::Pickup || job.done.empty()) return Step{0};
    const Step satiated = tour_.grid().floorStep(job.done.back()) + satiation(job, indexOf(pickup));
    return satiated > pickup.earliest ? satiated : Step{0};
}

double ownCost(const Tour& tour, std::size_t job, const Plan& plan) {
    return ownCost(tour, job, stepsByVisit(tour, plan));
}

Cost costOf(const Tour& tour, const Plan& plan, const Objective& objective) {
    if (!tour.drives()) return {};
    const Grid& grid = tour.grid();
    const std::vector<Step> steps = stepsByVisit(tour, plan);
    Cost cost;
    for (std::size_t job = 0; job < tour.jobs().size(); ++job) cost.own += ownCost(tour, job, steps);

    int aboard = 0;
    for (const GridVisit& visit : tour.visits()) aboard -= visit.boards();
    Stop here = grid.shift().stop;
    Metres metres = grid.shift().owed;
    for (const auto& [id, time] : plan) {
        const GridVisit& visit = tour.visit(id);
        metres += grid.metres(here, visit.stop) * (1 + objective.riders * aboard);
        cost.aboard -= double(visit.boards() * grid.floorStep(time));
        cost.risk += riskAt(grid, visit, grid.floorStep(time));
        aboard += visit.boards();
        here = visit.stop;
    }
    metres += grid.metres(here, grid.shift().endStop);
    cost.objective = objective.perMetre * double(metres) + objective.ownCosts * cost.own;
    if (objective.manners) addManners(tour, plan, cost);
    return cost;
}

bool admits(const Tour& tour, const Plan& plan) {
    if (!tour.possible() || plan.size() != tour.visits().size()) return false;
    const Grid& grid = tour.grid();
    std::vector<Amount> room = grid.shift().capacity;
    int passengers = 0;
    const auto board = [&](const Job& job, int sign) {
        passengers += sign * job.passenger;
        bool fits = true;
        for (std::size_t kind = 0; kind < room.size(); ++kind)
            fits &= (room[kind] -= sign * job.load[kind]) >= Amount{0};
        return fits;
    };
    for (const GridVisit& visit : tour.visits())
        if (visit.first && visit.action == Action::Dropoff && !board(*visit.job, 1)) return false;

    std::vector<Step> steps(plan.size(), kNotMade);
    const GridVisit* before = nullptr;
    for (const auto& [id, time] : plan) {
        const std::size_t index = tour.indexOf(id);
        const GridVisit& visit = tour.visits()[index];
        const Step step = grid.floorStep(time);
        if (steps[index] != kNotMade || grid.time(step) != time) return false;
        if (step < visit.earliest || step > visit.latest) return false;
        if (before && step < steps[tour.indexOf(before->id)] + grid.gap(*before, visit)) return false;
        if (!visit.first) {
            const Step lag = step - steps[index - 1];
            if (steps[index - 1] == kNotMade || lag < visit.minLag || lag > visit.maxLag) return false;
        }
        if (!board(*visit.job, visit.boards()) || (visit.action == Action::Break && passengers)) return false;
        steps[index] = step;
        before = &visit;
    }
    for (std::size_t job = 0; job < tour.jobs().size(); ++job) {
        const auto& cap = tour.jobs()[job]->rates.cap;
        if (cap && ownCost(tour, job, steps) > *cap) return false;
    }
    return keepsReserves(tour, plan);
}

}  // namespace konsai
