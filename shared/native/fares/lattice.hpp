// The least length of every subset of a game's players, exactly and in one search.
#pragma once

#include <limits>

#include "fares/game.hpp"
#include "model/work.hpp"

namespace konsai {

constexpr int kMaxLatticePlayers = 16;
constexpr Metres kUnservable{std::numeric_limits<std::int64_t>::max()};

// By the subset's bit mask; kUnservable where no order is feasible. With `riders`, each request's
// metres aboard count too. Throws OverBudget, as it does past 16 players or 128 visits.
std::vector<Metres> leastLengths(const Game& game, bool riders, Work& work);

}  // namespace konsai
