#include "orders/lateness.hpp"

#include <stdexcept>

namespace konsai {
namespace {

// A late rider matters more than a late break or a late return.
constexpr std::int64_t kRiderWeight = 10;

std::int64_t past(Step step, Step limit) { return limit < kNever && step > limit ? raw(step - limit) : 0; }

}  // namespace

Lateness& Lateness::operator+=(const Lateness& other) {
    missingRoads += other.missingRoads;
    missedDeadlines += other.missedDeadlines;
    stepsPastDeadlines += other.stepsPastDeadlines;
    otherSteps += other.otherSteps;
    length += other.length;
    stepsAboard += other.stepsAboard;
    return *this;
}

// The tour's own windows are narrowed by the latest times, which no longer hold.
LatenessMeter::LatenessMeter(const Tour& tour)
    : grid_(tour.grid()), visits_(tour.visits()), position_(visits_.size()), bounded_(visits_.size()),
      timing_(grid_, {.partial = true}), trial_(timing_) {
    const Shift& shift = grid_.shift();
    for (GridVisit& visit : visits_) {
        const Job& job = *visit.job;
        const Visit& asked = visit.asked();
        const bool dropoff = visit.action == Action::Dropoff, begun = visit.first && !job.done.empty();
        Seconds earliest =
            std::max(asked.earliest, shift.freeAt + grid_.hop(shift.stop, visit.stop).seconds());
        if (begun && !dropoff) earliest = std::max(earliest, job.done.back() + asked.lag);
        visit.earliest = std::max(Step{0}, grid_.ceilStep(earliest));
        visit.latest = kEndOfGrid;
        visit.minLag = dropoff || visit.first ? Step{0} : grid_.ceilSteps(asked.lag);
        visit.maxLag = kNever;
        visit.guarded = false;
        const Step latest = grid_.floorStep(asked.latest);
        if (!dropoff)
            limits_.push_back({kNever, latest, kNever});
        else if (begun)
            limits_.push_back({latest, grid_.floorStep(job.done.back() + asked.lag), kNever});
        else
            limits_.push_back({latest, kNever, grid_.floorSteps(asked.lag)});
    }
}

Lateness LatenessMeter::at(int index, Step step) const {
    const std::int64_t missedBy = past(step, limits_[index].deadline);
    const std::int64_t weight = visits_[index].action == Action::Break ? 1 : kRiderWeight;
    return {0, missedBy > 0, missedBy, weight * past(step, limits_[index].due)};
}

// The last step at which the day's last visit can start without overtime.
Step LatenessMeter::lastStart(const GridVisit& last) const {
    const Shift& shift = grid_.shift();
    return grid_.floorStep(shift.end - grid_.hop(last.stop, shift.endStop).seconds() - last.service);
}

// Makes every visit as early as it can be, which no other timing beats on any latest time.
void LatenessMeter::timeEarliest(const std::vector<int>& order) {
    timing_.clear();
    for (int index : order) {
        position_[index] = timing_.size();
        if (!timing_.append(visits_[index]))
            throw std::overflow_error("the visits run past the end of the grid");
    }
}

Lateness LatenessMeter::atLeast(const std::vector<int>& order) {
    timeEarliest(order);
    Lateness total;
    Stop here = grid_.shift().stop;
    const auto driveTo = [&](Stop stop) {
        const Hop& hop = grid_.hop(std::exchange(here, stop), stop);
        total.missingRoads += hop.seconds() == Roads::kNoRoad;
        total.length += hop.metres();
    };
    for (std::size_t i = 0; i < order.size(); ++i) {
        const int index = order[i];
        driveTo(visits_[index].stop);
        total += at(index, start(i));
        if (limits_[index].ride == kNever) continue;
        const std::size_t pickup = position_[index - 1];
        if (pickup < i && order[pickup] == index - 1)
            total.otherSteps +=
                kRiderWeight * past(timing_[i].driven - timing_[pickup].driven, limits_[index].ride);
    }
    driveTo(grid_.shift().endStop);
    if (!order.empty()) total.otherSteps += past(start(order.size() - 1), lastStart(visits_[order.back()]));
    return total;
}

// The steps by which waiting makes a ride longer than both its limit and its driving.
Step LatenessMeter::overRide(int dropoff) const {
    if (limits_[dropoff].ride == kNever) return Step{0};
    const Slot &from = timing_[position_[dropoff - 1]], &to = timing_[position_[dropoff]];
    return std::max(Step{0},
                    to.earliest - from.earliest - std::max(limits_[dropoff].ride, to.driven - from.driven));
}

// Shortens rides that are too long by later pickups, as far as that makes nothing else late or
// later. Each limit is first widened to what the present timing needs, and then has to hold.
void LatenessMeter::putOffPickups(const std::vector<int>& order) {
    const auto tooLong = [&](int index) { return overRide(index) > Step{0}; };
    for (bool shortened = true; shortened && std::ranges::any_of(order, tooLong);) {
        shortened = false;
        for (int dropoff : order) {
            if (!tooLong(dropoff)) continue;
            trial_.clear();
            for (std::size_t i = 0; i < order.size(); ++i) {
                const Limits& limits = limits_[order[i]];
                GridVisit& visit = bounded_[order[i]] = visits_[order[i]];
                const Step homeInTime = i + 1 == order.size() ? lastStart(visit) : kNever;
                visit.earliest = start(i);
                visit.latest = std::max(start(i), std::min({limits.deadline, limits.due, homeInTime}));
                if (limits.ride < kNever)
                    visit.maxLag = std::max(limits.ride, start(i) - start(position_[order[i] - 1]));
                trial_.append(visit);
            }
            trial_.finishExactly();
            const Step over = overRide(dropoff);
            const std::size_t pickup = position_[dropoff - 1];
            trial_.putOff(pickup, start(pickup) + over);
            std::swap(timing_, trial_);
            if (overRide(dropoff) < over)
                shortened = true;
            else
                std::swap(timing_, trial_);
        }
    }
}

Lateness LatenessMeter::of(const std::vector<int>& order) {
    Lateness total = atLeast(order);
    putOffPickups(order);
    for (std::size_t i = 0; i < order.size(); ++i) {
        const GridVisit& visit = visits_[order[i]];
        total.otherSteps += kRiderWeight * raw(overRide(order[i]));
        total.stepsAboard -= std::int64_t(start(i)) * visit.boards() * visit.job->passenger;
    }
    return total;
}

bool LatenessMeter::isLate(const std::vector<int>& order, std::size_t position) const {
    const int index = order[position];
    const Step ride = limits_[index].ride;
    return at(index, start(position)) > Lateness{} ||
           (ride < kNever && start(position) - start(position_[index - 1]) > ride) ||
           (position + 1 == order.size() && start(position) > lastStart(visits_[index]));
}

}  // namespace konsai
