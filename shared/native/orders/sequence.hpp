// Visits in a fixed order, and the exact range of steps at which each can start.
#pragma once

#include "model/grid.hpp"

namespace konsai {

struct Slot {
    GridVisit visit;
    Step earliest, latest;
    Step driven;          // the gaps from the first slot to this one, summed
    std::int32_t before;  // the slot of the job's previous visit if a lag ties them, else -1
};

class Sequence {
public:
    enum Ties { kAnyOrder, kRanked };  // whether visits that share a step must be in rank order

    // A `partial` order may lack a job's earlier visits, and then the lags from them do not bind.
    explicit Sequence(bool partial = false) : partial_(partial) {}

    const std::vector<Slot>& slots() const { return slots_; }
    std::size_t size() const { return slots_.size(); }
    const Slot& operator[](std::size_t i) const { return slots_[i]; }

    void clear() { slots_.clear(); }
    void append(const GridVisit& visit) { slots_.push_back({visit, visit.earliest, visit.latest, 0, -1}); }
    // Keeps the slot's range: right when visits are only being added, and quicker to settle.
    void append(const Slot& slot) { slots_.push_back(slot); }

    // Whether the order can be timed. If so, `earliest` is each slot's least start.
    bool timeEarliest(const Grid& grid, Ties ties = kAnyOrder);
    // The same, and `latest` is each slot's greatest start.
    bool time(const Grid& grid, Ties ties = kAnyOrder);
    // After time(): starts the slot no sooner than `step`, or else as late as it can.
    void putOff(std::size_t slot, Step step);
    // After time(): a timetable with the visits of `near` close to their times there.
    Plan plan(const Grid& grid, const Plan& near) const;

private:
    bool pushLater();
    void pullEarlier();

    bool partial_;
    std::vector<Slot> slots_;
};

}  // namespace konsai
