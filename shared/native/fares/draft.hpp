// An order of visits that is rearranged millions of times. Unlike Route, it copies no visit.
#pragma once

#include "fares/game.hpp"

namespace konsai {

using Order = std::vector<const GridVisit*>;

class Draft {
public:
    // With `riders`, each request's metres aboard count towards the length.
    Draft(const Game& game, bool riders);

    const Order& visits() const { return visits_; }
    Metres length() const { return length_; }

    // Makes this the order of the visits, which are whole jobs. False if it cannot be timed.
    bool assign(const Order& visits);
    // Whether the loads fit and no passenger sits out a break. Insertions and removals keep that.
    bool holdsLoads() const;

private:
    friend class Inserter;

    // The way to a visit; the last one is the way home.
    struct Way {
        const GridVisit *from, *to;
        Step earliest, latest;  // of `to`; `latest` heeds no lag, so it is only a bound
        Step gap, driven;       // `driven` sums the gaps so far
        Step slack;             // how much longer it may take before a ride over it is too long
        std::int32_t tied;      // the way to the job's previous visit if a lag ties them, else -1
        std::int32_t metres, weight, boards;
        Metres odometer;  // at `from`
    };

    bool pushLater(std::size_t first);

    const Game* game_;
    bool riders_;
    Order visits_;
    std::vector<Way> ways_;
    std::vector<std::int32_t> lastWay_;  // by player
    Metres length_ = 0;
};

}  // namespace konsai
