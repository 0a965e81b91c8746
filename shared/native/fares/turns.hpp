// Every partial route of every subset, with the players taking turns in order of time.
//
// At its turn a player is in or out, and the visits that can start before the next player's are
// released. A partial route makes some released visits, and then waits for one that is not yet
// released. It is known only by what it still owes, its last visit and its zone, so routes of
// different subsets soon become the same.
#pragma once

#include <array>

#include "fares/game.hpp"
#include "fares/row_table.hpp"
#include "model/work.hpp"

namespace konsai {

struct Turn {
    // One more visit.
    struct Move {
        std::int32_t fork, metres, aboard;
    };
    // A partial route within the turn. Its moves follow those of the fork before, and lead to earlier forks.
    struct Fork {
        std::int32_t waits;  // as this route of the next turn, or kNoRow if it cannot
        std::uint32_t movesEnd;
    };

    int player;
    std::vector<Fork> forks;
    std::vector<Move> moves;
    // For each route that waited for this turn, its fork with the player out and in; or kNoRow.
    std::vector<std::array<std::int32_t, 2>> starts;
};

struct Turns {
    std::vector<Turn> turns;   // one route, the empty one, waits for the first
    std::vector<Metres> home;  // from the end of each route that is left after the last
};

// Throws OverBudget, as it does past 128 visits or where too many players meet in time.
Turns turnsOf(const Game& game, Work& work);

}  // namespace konsai
