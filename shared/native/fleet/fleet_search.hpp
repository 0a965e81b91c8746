// Ruin and recreate over all vehicles' visit orders, under simulated annealing.
#pragma once

#include <atomic>

#include "fleet/ruin.hpp"

namespace konsai {

struct Interrupt {
    std::atomic<bool> set{false};
};

class FleetSearch {
public:
    FleetSearch(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans, bool riders,
                std::uint64_t seed);

    // Looks for shorter routes, first near `focus`. True if it found some and was not interrupted.
    bool shorten(std::int64_t rounds, std::optional<Seconds> focus, const Interrupt* interrupt);
    // Moves requests about until the job fits too. True if it does.
    bool makeRoom(const Job& job, std::int64_t rounds);
    // The new plan of each vehicle whose order has changed.
    std::vector<std::pair<int, Plan>> changes() const;

private:
    void anneal(std::int64_t rounds, Seconds focus, const Interrupt* interrupt);
    void recreate(std::vector<int>& tasks, std::size_t mostLeft);
    double meanHop() const;

    std::vector<Plan> plans_;
    Fleet fleet_;
    Random random_;
    Ruin ruin_;
    Inserter inserter_{&random_};
    Work work_{0};
};

}  // namespace konsai
