#include "fares/lattice.hpp"
#include "fares/shapley.hpp"
#include "fares/subset_diagram.hpp"

#include <bit>

namespace konsai {
namespace {

// Every subset's length, in the order driven where it has no feasible plan.
std::vector<double> lengthsOf(const Game& game, bool riders, Work& work) {
    const std::vector<Metres> least = leastLengths(game, riders, work);
    std::vector<double> lengths(least.size());
    Subset subset(game.players());
    for (std::size_t mask = 1; mask < least.size(); ++mask) {
        for (std::size_t player = 0; player < subset.size(); ++player) subset[player] = mask >> player & 1;
        lengths[mask] =
            double(least[mask] == kUnservable ? game.driven().length(subset, riders) : least[mask]);
    }
    return lengths;
}

// Marginals are summed by size before they are weighted, so whole metres add up without rounding.
std::vector<double> shapleyOf(const std::vector<double>& worth, int players) {
    std::vector<double> values;
    for (int player = 0; player < players; ++player) {
        const std::size_t bit = std::size_t{1} << player;
        std::vector<double> sums(players);
        for (std::size_t mask = 0; mask < worth.size(); ++mask)
            if (!(mask & bit)) sums[std::popcount(mask)] += worth[mask | bit] - worth[mask];
        double value = 0, subsets = 1;
        for (int size = 0; size < players; ++size) {
            value += sums[size] / subsets;
            subsets = subsets * (players - 1 - size) / (size + 1);
        }
        values.push_back(value / players);
    }
    return values;
}

PathValues sweptShapley(const Game& game, const Turns& turns, bool riders, Work& work) {
    std::vector<SubsetDiagram> diagrams;
    diagrams.push_back(plannedSubsets(turns, riders, work));
    if (!diagrams[0].hasEverySubset()) diagrams.push_back(unplannedSubsets(game, diagrams[0], riders, work));
    return shapleyOfPaths(diagrams, riders, work);
}

}  // namespace

std::optional<Values> exactValues(const Game& game, std::int64_t allowed) try {
    const int players = game.players();
    // The second search takes about as much work as the first or more, so the first gets only half.
    Work work{allowed / 2};
    const std::vector<double> distance = lengthsOf(game, false, work);
    work.left += allowed / 2;
    std::vector<double> perHead = lengthsOf(game, true, work);
    for (std::size_t mask = 1; mask < perHead.size(); ++mask) perHead[mask] /= -std::popcount(mask);
    for (int player = 0; player < players; ++player)
        perHead[0] += perHead[std::size_t{1} << player] / players;
    return Values{Metres{std::int64_t(distance.back())}, shapleyOf(distance, players),
                  std::vector<double>(players), shapleyOf(perHead, players)};
} catch (const OverBudget&) {
    return std::nullopt;
}

std::optional<Values> sweptValues(const Game& game, std::int64_t allowed) try {
    // The turns serve both distances, and each of the three takes about as much work as the others.
    const std::int64_t third = allowed / 3;
    Work work{third};
    const Turns turns = turnsOf(game, work);
    work.left = third + work.left / 2;
    const std::int64_t forSignals = work.left;
    PathValues distance = sweptShapley(game, turns, false, work);
    work.left += forSignals;
    return Values{distance.whole, std::move(distance.values), std::vector<double>(game.players()),
                  sweptShapley(game, turns, true, work).values};
} catch (const OverBudget&) {
    return std::nullopt;
}

}  // namespace konsai
