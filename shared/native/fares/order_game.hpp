// The game in which every subset keeps one order of visits, and only leaves out the others'.
#pragma once

#include "model/grid.hpp"

namespace konsai {

// For each player, whether it is in.
using Subset = std::vector<char>;

constexpr int kEveryone = -1;

// All that a fixed order needs to know of a visit.
struct GameVisit {
    Stop stop;
    int player;  // kEveryone for a break
    int boards;  // 1 at a pickup, -1 at a drop-off, 0 at a break
};

class OrderGame {
public:
    OrderGame(const Grid& grid, int players, std::vector<GameVisit> visits);

    const std::vector<GameVisit>& visits() const { return visits_; }
    // With `riders`, each request's metres aboard count too. The empty subset is not special here.
    Metres length(const Subset& subset, bool riders) const;
    // The Shapley values of the vehicle's length, in closed form.
    std::vector<double> shapley() const;

private:
    const Grid* grid_;
    int players_;
    std::vector<GameVisit> visits_;
};

}  // namespace konsai
