// A Shapley value weighs each subset by its size alone. So it is enough to know, at each state of
// a diagram, how many subsets of each size pass through, and the sum of their lengths.
#include <cmath>

#include "fares/subset_diagram.hpp"

namespace konsai {
namespace {

constexpr std::size_t kMostTallyBytes = 128 << 20;

// For each state of one level and each number of players in so far, paths and their summed metres.
class Tally {
public:
    Tally() = default;
    Tally(std::size_t states, std::size_t sizes) : sizes_(sizes), numbers_(2 * states * sizes) {}

    double* paths(std::size_t state) { return &numbers_[2 * state * sizes_]; }
    double* metres(std::size_t state) { return paths(state) + sizes_; }

private:
    std::size_t sizes_ = 0;
    std::vector<double> numbers_;
};

// The summed lengths of the subsets of each size, and for each player, those of the subsets that it
// is in, weighted by their size.
struct LengthSums {
    std::vector<double> bySize, byPlayer;
};

class PathCounter {
public:
    PathCounter(const SubsetDiagram& diagram, Work& work)
        : levels_(diagram.levels), tallies_(levels_.size() + 1) {
        std::size_t kept = 0, largest = 0;
        for (std::size_t level = 0; level < levels_.size(); ++level) {
            const std::size_t cells = levels_[level].states.size() * (level + 1);
            work.spend(std::int64_t(cells));
            kept += level % kKeptOneIn ? 0 : cells;
            largest = std::max(largest, cells);
        }
        if ((kept + kKeptOneIn * largest) * 2 * sizeof(double) > kMostTallyBytes) throw OverBudget{};
    }

    void addTo(LengthSums& sums, const std::vector<double>& weights) {
        const std::size_t end = levels_.size();
        tallies_[0] = Tally(1, 1);
        tallies_[0].paths(0)[0] = 1;
        for (std::size_t level = 0; level < end; ++level) {
            countForwards(level);
            if (level % kKeptOneIn) tallies_[level] = {};
        }
        Tally after(1, end + 1);
        for (std::size_t size = 0; size <= end; ++size) {
            sums.bySize[size] += tallies_[end].metres(0)[size];
            after.paths(0)[size] = weights[size];
        }
        for (std::size_t level = end; level-- > 0;) {
            if (level + 1 == end || (level + 1) % kKeptOneIn == 0)
                for (std::size_t again = level - level % kKeptOneIn; again < level; ++again)
                    countForwards(again);
            after = countBackwards(level, after, sums.byPlayer[levels_[level].player]);
            tallies_[level] = {};
        }
    }

private:
    // The other levels' tallies are counted a second time, which saves most of the memory.
    static constexpr std::size_t kKeptOneIn = 4;

    void countForwards(std::size_t level) {
        Tally& from = tallies_[level];
        Tally& to = tallies_[level + 1] =
            Tally(level + 1 < levels_.size() ? levels_[level + 1].states.size() : 1, level + 2);
        for (std::size_t state = 0; state < levels_[level].states.size(); ++state)
            for (int in : {0, 1}) {
                const SubsetDiagram::Arc arc = levels_[level].states[state][in];
                if (arc.state == kNoRow) continue;
                const double *paths = from.paths(state), *metres = from.metres(state);
                double *nextPaths = to.paths(arc.state) + in, *nextMetres = to.metres(arc.state) + in;
                for (std::size_t size = 0; size <= level; ++size) {
                    nextPaths[size] += paths[size];
                    nextMetres[size] += metres[size] + paths[size] * arc.metres;
                }
            }
    }

    // Backwards, a tally is of the ways to go on, each weighted by the size that it ends with.
    Tally countBackwards(std::size_t level, Tally& after, double& withPlayer) {
        Tally &before = tallies_[level], onward(levels_[level].states.size(), level + 1);
        for (std::size_t state = 0; state < levels_[level].states.size(); ++state)
            // In goes first, so that for a moment the tally is of those ways alone.
            for (int in : {1, 0}) {
                const SubsetDiagram::Arc arc = levels_[level].states[state][in];
                if (arc.state == kNoRow) continue;
                const double *nextPaths = after.paths(arc.state) + in,
                             *nextMetres = after.metres(arc.state) + in;
                double *paths = onward.paths(state), *metres = onward.metres(state), sum = 0;
                for (std::size_t size = 0; size <= level; ++size) {
                    paths[size] += nextPaths[size];
                    metres[size] += nextMetres[size] + nextPaths[size] * arc.metres;
                }
                for (std::size_t size = 0; in && size <= level; ++size)
                    sum +=
                        before.paths(state)[size] * metres[size] + before.metres(state)[size] * paths[size];
                withPlayer += sum;
            }
        return onward;
    }

    const std::vector<SubsetDiagram::Level>& levels_;
    std::vector<Tally> tallies_;
};

}  // namespace

PathValues shapleyOfPaths(std::span<const SubsetDiagram> diagrams, bool riders, Work& work) {
    const int players = int(diagrams[0].levels.size());
    // A subset's worth counts for those in it, and against the others. `joined` undoes the second.
    std::vector<double> against(players + 1), joined(players + 1);
    double subsets = 1;
    for (int size = 1; size <= players; ++size) {
        subsets = subsets * (players + 1 - size) / size;
        const double worth = (riders ? -1.0 / size : 1) / subsets;
        against[size] = size < players ? worth / (players - size) : 0;
        joined[size] = worth / size + against[size];
    }
    LengthSums sums{std::vector<double>(players + 1), std::vector<double>(players)};
    for (const SubsetDiagram& diagram : diagrams) PathCounter(diagram, work).addTo(sums, joined);

    // Per head, no players are worth the mean of single ones.
    double common = riders ? sums.bySize[1] / players / players : 0;
    for (int size = 1; size < players; ++size) common -= against[size] * sums.bySize[size];
    // Rounded to about a ten-millionth of a metre, so that values which tie are not told apart by noise.
    for (double& value : sums.byPlayer) value = std::ldexp(std::round(std::ldexp(value + common, 23)), -23);
    return {std::move(sums.byPlayer), Metres{std::int64_t(sums.bySize[players])}};
}

}  // namespace konsai
