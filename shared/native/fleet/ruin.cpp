#include "fleet/ruin.hpp"

#include <cmath>

namespace konsai {
namespace {

// How often two vehicles swap the rest of their days, and how often jobs that are close in place
// and time are removed. The rest of the time, strings of consecutive visits are removed.
constexpr double kTailShare = 0.45, kRelatedShare = 0.3;
constexpr std::size_t kMostRelated = 16, kLongestString = 9, kMostStrings = 3, kTailString = 4;

}  // namespace

bool Ruin::around(int centre, Seconds time, std::vector<int>& removed) {
    taken_.clear();
    const Fleet::Assignment& where = fleet_.assignments()[centre];
    const Stop stop = where.job->visits[where.job->done.size()].stop;
    const int first =
        where.vehicle != Fleet::kNowhere ? where.vehicle : vehicleNear(stop, time, Fleet::kNowhere);
    const double choice = random_.unit();
    bool drivable = true;
    if (choice < kTailShare && fleet_.routes().size() > 1) {
        drivable = exchangeTails(first, vehicleNear(stop, time, first), time);
    } else if (choice < kTailShare + kRelatedShare) {
        takeRelated(centre, time, 2 + random_.below(kMostRelated - 1));
        fleet_.remove(taken_);
    } else {
        takeString(first, time, 1 + random_.below(kLongestString));
        for (auto more = random_.below(kMostStrings) + 1; more > 0; --more)
            takeString(vehicleNear(stop, time, first), time, 1 + random_.below(kLongestString));
        fleet_.remove(taken_);
    }
    removed.insert(removed.end(), taken_.begin(), taken_.end());
    return drivable;
}

void Ruin::take(int job) {
    if (std::find(taken_.begin(), taken_.end(), job) == taken_.end()) taken_.push_back(job);
}

// The nearest of a few vehicles drawn at random: one, and one more for every eight in the fleet.
int Ruin::vehicleNear(Stop stop, Seconds time, int except) {
    const std::size_t vehicles = fleet_.routes().size();
    if (vehicles == 1) return 0;
    int nearest = 0;
    Seconds least = kOpen;
    for (std::size_t draws = 1 + vehicles / 8; draws > 0; --draws) {
        int vehicle = int(random_.below(vehicles - (except != Fleet::kNowhere)));
        vehicle += except != Fleet::kNowhere && vehicle >= except;
        const Route& route = fleet_.routes()[vehicle];
        const std::size_t slot = fleet_.slotAt(vehicle, time);
        const Stop there = slot ? route.slots()[slot - 1].visit->stop : route.grid().shift().stop;
        const Seconds away = route.grid().hop(there, stop).seconds();
        if (away < least) least = away, nearest = vehicle;
    }
    return nearest;
}

void Ruin::takeString(int vehicle, Seconds time, std::size_t length) {
    const auto slots = fleet_.routes()[vehicle].slots();
    const std::size_t middle = fleet_.slotAt(vehicle, time);
    const std::size_t first = middle - std::min<std::size_t>(middle, random_.below(length + 1));
    for (std::size_t slot = first; slot < std::min(first + length, slots.size()); ++slot)
        take(fleet_.jobOf(*slots[slot].visit, vehicle));
}

void Ruin::takeRelated(int centre, Seconds time, std::size_t count) {
    const Grid& grid = fleet_.routes().front().grid();
    const auto& assignments = fleet_.assignments();
    const auto& own = assignments[centre].job->visits;
    const double timeWeight = random_.unit();
    ranked_.clear();
    for (int other = 0; other < int(assignments.size()); ++other) {
        if (assignments[other].vehicle == Fleet::kNowhere) continue;
        const auto& visits = assignments[other].job->visits;
        const Seconds driving = grid.hop(own.front().stop, visits.front().stop).seconds() +
                                grid.hop(own.back().stop, visits.back().stop).seconds();
        const double remoteness =
            double(driving) + 2 * timeWeight * double(apart(assignments[other].time, time));
        ranked_.emplace_back(remoteness * (0.5 + random_.unit()), other);
    }
    count = std::min(count, ranked_.size());
    std::partial_sort(ranked_.begin(), ranked_.begin() + std::ptrdiff_t(count), ranked_.end());
    for (std::size_t i = 0; i < count; ++i) take(ranked_[i].second);
}

// A slot near `time` that the vehicle reaches with nobody aboard, if it has one.
std::size_t Ruin::emptyPointNear(int vehicle, Seconds time) {
    const Route& route = fleet_.routes()[vehicle];
    std::size_t slot = fleet_.slotAt(vehicle, time);
    const bool forward = random_.below(2);
    while (route.driveTo(slot).aboard && (forward || slot > 0)) forward ? ++slot : --slot;
    return slot;
}

// Whole afternoons seldom change vehicle one request at a time, so they are swapped as they are.
bool Ruin::exchangeTails(int a, int b, Seconds time) {
    for (int vehicle : {a, b}) {
        takeString(vehicle, time, random_.below(kTailString));
        for (const Slot& slot : fleet_.routes()[vehicle].slots())
            if (slot.visit->action == Action::Break) take(fleet_.jobOf(*slot.visit, vehicle));
    }
    fleet_.remove(taken_);
    const std::size_t fromA = emptyPointNear(a, time), fromB = emptyPointNear(b, time);
    return fleet_.swapTails(a, fromA, b, fromB);
}

}  // namespace konsai
