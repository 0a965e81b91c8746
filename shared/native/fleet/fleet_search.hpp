// The search between vehicles. Each round removes a few jobs (ruin) and inserts them again where
// they add least (recreate). Simulated annealing decides whether the round is kept.
#pragma once

#include <atomic>

#include "fleet/ruin.hpp"

namespace konsai {

struct Interrupt {
    std::atomic<bool> set{false};
};

class FleetSearch {
public:
    FleetSearch(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans,
                const Objective& objective, Calm calm, std::uint64_t seed);

    // Looks for better routes, first near `focus`. True if it found some and was not interrupted.
    bool shorten(std::int64_t rounds, std::optional<Seconds> focus, const Interrupt* interrupt);
    // Moves requests about until the newcomer fits too, on that vehicle if one is given. True if it does.
    bool makeRoom(const Job& newcomer, std::optional<int> vehicle, std::int64_t rounds);
    // The new plan of each vehicle whose order has changed.
    std::vector<std::pair<int, Plan>> changes() const;

private:
    void anneal(std::int64_t rounds, Seconds focus, const Interrupt* interrupt);
    void recreate(std::vector<int>& jobs, std::size_t mostLeft);
    double meanDrive() const;
    // What an anneal lowers. Making room leaves out the risk, since it needs every tight plan.
    double costWithRisk() const { return fleet_.cost() + fleet_.priceOfRisk(); }

    std::vector<Plan> plans_;
    Fleet fleet_;
    Random random_;
    Ruin ruin_;
    Inserter inserter_{&random_};
    Work work_{0};
};

}  // namespace konsai
