// One vehicle's day as a cooperative game: each request is a player, and a subset costs the least
// distance in which the vehicle serves it.
#pragma once

#include "fares/order_game.hpp"
#include "model/grid.hpp"

namespace konsai {

// Each player's Shapley values in metres: one for its share, and one for its signal.
struct Values {
    Metres total;                 // the vehicle's distance for all the players
    std::vector<double> metres;   // of that distance; they sum to `total`
    std::vector<double> errors;   // the 95% half-widths of `metres`
    std::vector<double> signals;  // of minus the distance per head, the vehicle's and the riders' together
};

class Game {
public:
    // A player with no job cannot be served. `driven` is the order that such subsets keep.
    Game(Grid grid, const JobPtr& breaks, const std::vector<JobPtr>& players, std::vector<GameVisit> driven);
    Game(const Game&) = delete;  // visits point into `jobs_`

    const Grid& grid() const { return grid_; }
    int players() const { return int(jobs_.size()) - 1; }
    // The breaks are numbered as one more player, who is in every subset.
    int breaks() const { return players(); }
    int playerOf(const GridVisit& visit) const { return int(visit.job - jobs_.data()); }
    // Empty for a player that cannot be served even alone.
    std::span<const GridVisit> visitsOf(int player) const { return visits_[player]; }

    const OrderGame& driven() const { return driven_; }
    OrderGame orderOf(std::span<const GridVisit* const> visits) const;

private:
    Grid grid_;
    std::vector<Job> jobs_;
    std::vector<std::vector<GridVisit>> visits_;

    OrderGame driven_;
};

}  // namespace konsai
