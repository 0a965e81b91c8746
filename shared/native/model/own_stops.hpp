// Counts how often passengers are kept aboard at their own stop, once they may alight there.
#pragma once

#include "model/tour.hpp"

namespace konsai {

// Follows one order of visits, which are named by their index in the tour.
class OwnStops {
public:
    // To be driven on is this many times as bad as to sit while somebody boards or a parcel is unloaded.
    static constexpr int kDrivenOn = 32;

    explicit OwnStops(const Tour& tour);

    // How many could alight where the vehicle stands, before its first visit.
    int keptAtStart() const { return keptAtStart_; }
    // Whether any order could keep somebody aboard.
    bool matter() const { return keptAtStart_ > 0 || !others_.empty(); }

    // Makes the visit next, and gives the discourtesy of that. `kept` is how many could have alighted
    // at the last visit, which was at `from`, and becomes the same for this one.
    int visit(std::size_t index, Step step, Stop from, int& kept) {
        const GridVisit& next = visits_[index];
        const int drivenOn = next.stop == from ? 0 : kept;
        toggle(index);
        kept = 0;
        for (std::size_t i = firstOther_[index]; i < firstOther_[index + 1]; ++i)
            kept += aboard_[others_[i].dropoff] && others_[i].from <= step;
        const bool alights = next.action == Action::Dropoff && next.job->passenger;
        return kDrivenOn * drivenOn + (alights || next.service == Seconds{0} ? 0 : kept);
    }
    // Takes the last visit back.
    void undo(std::size_t index) { toggle(index); }

private:
    struct Alighting {
        std::size_t dropoff;
        Step from;
    };

    void toggle(std::size_t index) { aboard_[index + (visits_[index].action == Action::Pickup)] ^= 1; }

    const std::vector<GridVisit>& visits_;
    std::vector<int> aboard_;        // by drop-off
    std::vector<Alighting> others_;  // for each visit in turn, passengers' drop-offs at its stop
    std::vector<std::size_t> firstOther_{0};
    int keptAtStart_ = 0;
};

}  // namespace konsai
