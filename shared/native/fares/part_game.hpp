// The game of some of the players, solved exactly. The others change nothing in it.
#pragma once

#include "fares/subset_diagram.hpp"

namespace konsai {

class PartGame {
public:
    // Throws OverBudget, as it does if some subset of the members has no plan.
    PartGame(const Game& game, const std::vector<int>& members, Work& work);

    // The empty subset is not special here.
    Metres length(const Subset& subset) const;
    // The Shapley values of that length, for all the players.
    const std::vector<double>& shapley() const { return shapley_; }

private:
    SubsetDiagram diagram_;
    std::vector<double> shapley_;
};

// The game of the players with narrow windows, and then that game with each other player in turn,
// as far as the work goes. They tell what a parcel's cost owes to who else rides.
std::vector<PartGame> partGamesOf(const Game& game, Work& work);

}  // namespace konsai
