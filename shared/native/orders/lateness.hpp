// How late an order of visits is, when its latest times and ride limits may be passed.
#pragma once

#include <compare>

#include "model/tour.hpp"
#include "orders/timing.hpp"

namespace konsai {

// Plans are compared field by field, so each matters more than all those below it. A deadline is
// a drop-off's own latest time: a train, an appointment. A ride limit is not one.
struct Lateness {
    std::int64_t missingRoads = 0;  // no deadline is worth driving into a dead end
    std::int64_t missedDeadlines = 0;
    std::int64_t stepsPastDeadlines = 0;
    std::int64_t otherSteps = 0;  // weighted: past pickup windows, ride limits, breaks and the shift
    Metres length{0};
    std::int64_t stepsAboard = 0;  // of passengers

    Lateness& operator+=(const Lateness& other);
    auto operator<=>(const Lateness&) const = default;
};

// Visits are named by their index in the tour.
class LatenessMeter {
public:
    explicit LatenessMeter(const Tour& tour);

    Step earliest(int index) const { return visits_[index].earliest; }
    // What the visit's own window contributes if it is made at `step`.
    Lateness at(int index, Step step) const;

    // What the order costs at least, also with more visits in it. It may lack any of the visits.
    // Only `length` can fall as visits are added, since the fastest road is not always the shortest.
    Lateness atLeast(const std::vector<int>& order);
    // For an order of all the visits.
    Lateness of(const std::vector<int>& order);

    // These describe the order that was last measured, by position.
    Step start(std::size_t position) const { return timing_[position].earliest; }
    bool isLate(const std::vector<int>& order, std::size_t position) const;
    Plan plan() const { return timing_.plan(); }

private:
    struct Limits {
        Step deadline;
        Step due;   // any other latest start: a promise, a break, or the ride limit of someone aboard
        Step ride;  // from a pickup that is still to be made
    };

    void timeEarliest(const std::vector<int>& order);
    void putOffPickups(const std::vector<int>& order);
    Step overRide(int dropoff) const;
    Step lastStart(const GridVisit& last) const;

    const Grid& grid_;
    std::vector<GridVisit> visits_;  // without latest times and ride limits
    std::vector<Limits> limits_;
    std::vector<std::size_t> position_;
    std::vector<GridVisit> bounded_;  // with the limits that putting off a pickup must keep
    Timing timing_, trial_;
};

}  // namespace konsai
