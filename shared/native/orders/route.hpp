// One vehicle's order of visits, kept ready for insertion: its timing, its load and its length.
#pragma once

#include <array>
#include <limits>

#include "model/tour.hpp"
#include "model/work.hpp"
#include "orders/random.hpp"
#include "orders/sequence.hpp"

namespace konsai {

constexpr Metres kNoInsertion = std::numeric_limits<Metres>::max() / 4;
constexpr std::size_t kMaxVisitsPerJob = 64;

struct Insertion {
    Metres added = kNoInsertion;
    std::array<std::int32_t, kMaxVisitsPerJob> before;  // for each new visit, the slot that follows it
};

class Route {
public:
    // With `riders`, each request's metres aboard count towards the length.
    Route(const Grid& grid, bool riders) : grid_(&grid), riders_(riders) {}
    Route(const Tour& tour, const Plan& plan, bool riders);

    const Grid& grid() const { return *grid_; }
    const Sequence& sequence() const { return sequence_; }
    std::size_t size() const { return sequence_.size(); }
    bool feasible() const { return feasible_; }
    Metres length() const { return drives_ ? ways_.back().travelled : 0; }
    int aboardBefore(std::size_t slot) const { return ways_[slot].riders; }

    // Makes this the order of the visits, which are whole jobs. False if that breaks a rule.
    bool assign(std::span<const GridVisit> visits);
    // Lowers `best` if the job's visits can be inserted for less, and says whether it did. With
    // `blinks`, a few places are overlooked at random. Past the work it keeps what it has found.
    bool improveInsertion(std::span<const GridVisit> job, Insertion& best, Work& work,
                          Random* blinks = nullptr) const;
    void insert(std::span<const GridVisit> job, const Insertion& insertion);

private:
    friend class InsertionSearch;

    // The way to a slot; the last one is the way home.
    struct Way {
        Metres travelled;  // up to its end
        int riders, passengers;
    };

    bool update();
    Stop stopOf(std::size_t slot) const {
        return slot < size() ? sequence_[slot].visit.stop : grid_->shift().endStop;
    }
    bool hasRoom(std::size_t way, const Job& job) const;
    void merge(std::span<const GridVisit> job, const Insertion& insertion, Sequence& merged) const;

    const Grid* grid_;
    bool riders_, feasible_ = false, drives_ = false;
    Sequence sequence_;
    std::vector<Way> ways_;
    std::vector<Amount> room_;  // for each way and kind of load
};

}  // namespace konsai
