// The Shapley values of a game: from every subset, or from a sample of them.
#pragma once

#include "fares/game.hpp"

namespace konsai {

// Empty unless every subset's two distances are proven least within the work.
std::optional<Values> exactValues(const Game& game, std::int64_t work);
// The same without listing the subsets, for many players of whom few meet in time.
std::optional<Values> sweptValues(const Game& game, std::int64_t work);

// Samples until the errors are small or the work is spent.
Values sampledValues(const Game& game, std::uint64_t seed, std::int64_t work);
std::vector<double> sampledSignals(const Game& game, std::uint64_t seed, std::int64_t work);

}  // namespace konsai
