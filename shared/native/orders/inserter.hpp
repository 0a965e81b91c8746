// The kernel's one way to insert a job into a route: the shortest insertion that keeps every rule
// and the order of the route's own visits. It mostly takes time that is linear in the route.
#pragma once

#include <array>
#include <limits>

#include "model/work.hpp"
#include "orders/random.hpp"
#include "orders/route.hpp"

namespace konsai {

// Longer than any route, yet small enough that sums of a few do not overflow.
constexpr Metres kEndless{std::numeric_limits<std::int64_t>::max() / 8};

// Holds only working space and what it last found, so one inserter serves any number of routes.
class Inserter {
public:
    // With `blinks`, a few insertions are overlooked at random, for variety.
    explicit Inserter(Random* blinks = nullptr) : blinks_(blinks) {}

    // The length that the job's shortest insertion adds, if that is under `below`. `job` is its
    // visits on the route's grid. Once the work is spent, it settles for what it has found.
    std::optional<Metres> find(const Route& route, std::span<const GridVisit> job, Metres below, Work& work);
    // Makes the last insertion that was found. The route must be as it was then.
    void apply(Route& route) { route.adopt(best_); }
    // Both at once.
    bool insert(Route& route, std::span<const GridVisit> job, Metres below, Work& work);

private:
    // What making one of the job's visits on one drive adds; kEndless where it plainly cannot be.
    struct Price {
        Metres arrive;  // from the start of the drive to the visit
        Metres rejoin;  // from the visit to the end of the drive, less the drive itself
        Metres rest;    // at least, from the visit on, with the job's later visits
        Metres best;    // at least, with the visit on this drive or a later one
    };

    // When one of the job's visits may start, given where its previous visit went.
    struct Window {
        Step ready, due;
    };

    bool priceAll();
    void price(std::size_t k, std::size_t end);
    Metres straightOn(std::size_t k, std::size_t drive) const;
    void tryFrom(std::size_t k, std::size_t drive, Step step, Window window, Metres added);
    void tryOn(std::size_t k, std::size_t drive, Window window, Metres added);
    void test(Metres added);
    bool canBeTimed(std::size_t visits);
    Price* pricesOf(std::size_t k) { return &prices_[k * (route_->size() + 2)]; }

    Random* blinks_;
    const Route* route_ = nullptr;
    std::span<const GridVisit> job_;
    Work* work_ = nullptr;
    std::size_t firstDrive_ = 0;
    std::vector<Price> prices_;
    std::vector<std::int16_t> full_;  // by drive; not char, whose stores could alias anything
    std::array<std::size_t, kMaxVisitsPerJob> chosen_{};  // the drive of each of the job's visits
    Metres atLeast_{0}, below_{0};                        // what is still sought lies between them
    bool found_ = false, hasFailedTiming_ = false;
    Timing trial_, best_;
};

}  // namespace konsai
