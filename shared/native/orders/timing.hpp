// The kernel's one way to time an order: the exact range of steps at which each visit can start.
//
// Visits are appended one by one, and the earliest starts are kept true after each. When the order
// is whole, finish() works backwards for the latest starts.
#pragma once

#include <stdexcept>

#include "model/grid.hpp"

namespace konsai {

// Visits in the order driven. They belong to a tour or a game, where each job's lie side by side.
using Order = std::vector<const GridVisit*>;

// One position in an order, and the drive that leads to it.
struct Slot {
    static constexpr std::int32_t kUntied = -1;

    const GridVisit* visit;
    Step earliest, latest;
    Step gap;           // the least steps from the start of the visit before
    Step driven;        // all the gaps so far
    Step slack;         // how much the gap may grow before some ride over it is too long
    std::int32_t tied;  // the slot of the job's previous visit, if a ride limit or a stay ties them
};

struct TimingRules {
    // Visits that share a step must be in the order of their ranks, as in a diagram.
    bool ranked = false;
    // The order may lack some of a job's visits. A lag from a missing visit does not bind.
    bool partial = false;
};

class Timing {
public:
    // Of no use before keepFirst().
    Timing() = default;
    explicit Timing(const Grid& grid, TimingRules rules = {}) : grid_(&grid), rules_(rules) { clear(); }

    const Grid& grid() const { return *grid_; }
    std::size_t size() const { return size_; }
    std::span<const Slot> slots() const { return {slots_.data() + 1, size_}; }
    // Slot -1 is the vehicle's setting off. After finish(), slot size() is its coming home.
    const Slot& operator[](std::ptrdiff_t slot) const { return slots_[slot + 1]; }

    void clear();
    // Starts again from the first `count` slots of another timing. Right only if the rest of that
    // order will follow, with or without new visits, because the slots' ranges allow for it.
    void keepFirst(const Timing& other, std::size_t count);
    // False if no timetable can make the visit next. The timing is then of no further use.
    bool append(const GridVisit& visit);
    // Makes this the timing of the order, as far as append() does.
    bool assign(const Order& order);
    // Finds each slot's slack, and a bound on its latest start that is quick and nearly exact.
    void finish();
    // The same with exact latest starts, which are a timetable themselves.
    void finishExactly();

    // After finishExactly(): starts the slot no sooner than `step`, or else as late as it can.
    void putOff(std::size_t slot, Step step);
    // The earliest timetable in which the visits of `near` keep close to their times there.
    Plan plan(const Plan& near = {}) const;

private:
    Slot& at(std::ptrdiff_t slot) { return slots_[slot + 1]; }
    std::int32_t slotOfPrevious(const GridVisit& visit) const;
    bool keepReserveOfLast();
    bool pushLater(std::size_t from);

    const Grid* grid_ = nullptr;
    TimingRules rules_;
    std::size_t size_ = 0;
    std::vector<Slot> slots_;  // never shrinks, since a search times millions of orders
};

inline std::int32_t Timing::slotOfPrevious(const GridVisit& visit) const {
    auto slot = std::int32_t(size_) - 1;
    while (slot >= 0 && (*this)[slot].visit != &visit - 1) --slot;
    if (slot < 0 && !rules_.partial) throw std::invalid_argument("a job's visits are out of order");
    return slot;
}

[[gnu::always_inline]] inline bool Timing::append(const GridVisit& visit) {
    if (slots_.size() < size_ + 3) slots_.resize(size_ + 8);
    const Slot& previous = at(std::ptrdiff_t(size_) - 1);
    Step gap = grid_->gap(*previous.visit, visit);
    if (rules_.ranked && gap == Step{0} && visit.rank() < previous.visit->rank()) gap = Step{1};
    const Step earliest = std::max(visit.earliest, previous.earliest + gap);
    const std::int32_t tied = visit.lagged() ? slotOfPrevious(visit) : Slot::kUntied;
    Slot& slot = at(size_++) = {&visit, earliest, visit.latest, gap, previous.driven + gap, kNever, tied};
    if (visit.guarded && !keepReserveOfLast()) return false;
    if (tied == Slot::kUntied) return earliest <= visit.latest;

    slot.earliest = std::max(earliest, at(tied).earliest + visit.minLag);
    if (slot.earliest - at(tied).earliest <= visit.maxLag) return slot.earliest <= visit.latest;
    // A later pickup shortens a ride only by the waiting in it.
    return slot.driven - at(tied).driven <= visit.maxLag && pushLater(size_ - 1);
}

}  // namespace konsai
