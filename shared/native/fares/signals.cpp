// A player weighs on the distance per head by one over the subset's size. Measured in units of
// that, its effect is much the same at every size, and small subsets deserve most of the draws.
#include "fares/estimate.hpp"
#include "fares/shapley.hpp"
#include "fares/subset_search.hpp"

namespace konsai {
namespace {

constexpr int kMostDraws = 40;
// Rounds of search, for each player of a subset.
constexpr std::int64_t kSignalWholeRounds = 40, kRounds = 2;
// Parts of the work: for the whole coalition, and for each subset.
constexpr std::int64_t kSignalWholeOneIn = 8, kSignalSubsetOneIn = 400;

}  // namespace

std::vector<double> sampledSignals(const Game& game, std::uint64_t seed, std::int64_t work) {
    const int players = game.players();
    Random random(seed);
    SubsetSearch search(game, true, random);
    const Effort effort{kRounds, work / kSignalSubsetOneIn};
    const double whole = double(search.searchWhole({kSignalWholeRounds, work / kSignalWholeOneIn})) / players;
    std::vector<double> alone;
    double meanAlone = 0;
    for (int player = 0; player < players; ++player) {
        Subset single(players);
        single[player] = true;
        meanAlone +=
            alone.emplace_back(double(search.search(single, {kSignalWholeRounds / 4, work}).length)) /
            players;
    }

    const auto unit = [&](int size) { return (1.0 / size + 1.0 / (players - size)) / 2; };
    std::vector<Stratum> strata = strataOf(players);
    const auto [weights, units] = weigh(strata, unit);
    Measure perHead(strata.size());
    for (int round = 0; round < kMostDraws && (round < kFewestDraws || search.spent() < work); ++round)
        for (std::size_t s = 0; s < strata.size(); ++s)
            for (int draws = std::max(1, int(weights[s] * double(strata.size()))); draws > 0; --draws) {
                const Subset* subset = strata[s].draw(random);
                if (!subset) break;
                const int size = strata[s].size();
                const double in = double(search.search(*subset, effort).length) / size;
                const double out =
                    double(search.search(complementOf(*subset), effort).length) / (players - size);
                perHead[s].push_back((in - out) / 2 / unit(size));
            }
    std::vector<double> signals = estimate(strata, weights, perHead, {}, alone).effects;
    for (double& signal : signals)
        signal = (meanAlone - whole) / players - signal * units / std::max(1, players - 1);
    return signals;
}

}  // namespace konsai
