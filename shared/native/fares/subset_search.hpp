// A short route for any subset of the players. It starts from the whole coalition's best order
// without the others, and improves by taking out a few neighbours and putting them back.
#pragma once

#include "fares/game.hpp"
#include "orders/inserter.hpp"

namespace konsai {

// A search ends when either is spent.
struct Effort {
    std::int64_t roundsPerPlayer, work;
};

// The length at the end of a search, and halfway: their gap shows how far it had still to go.
struct Lengths {
    Metres length, halfway;
};

class SubsetSearch {
public:
    SubsetSearch(const Game& game, bool riders, Random& random);

    // Searches the whole coalition, whose best order then starts every other search.
    Metres searchWhole(Effort effort);
    // A subset for which no feasible order is found keeps the order that was driven.
    Lengths search(const Subset& subset, Effort effort);

    const Order& whole() const { return whole_; }
    // The last search's order; empty if it found no feasible one.
    const Order& best() const { return best_; }
    std::int64_t spent() const { return spent_; }

private:
    bool begin(const Subset& subset);
    bool rebuild();
    Lengths improve(std::int64_t rounds);
    void ruin();
    bool putBack(int player, Metres below);
    void keepAsBest();
    bool isParcel(int player) const { return game_.visitsOf(player)[0].job->isParcel(); }

    const Game& game_;
    bool riders_;
    Random& random_;
    Inserter inserter_;
    Route route_, trial_;
    Work work_{0};
    std::int64_t spent_ = 0;
    std::size_t parcels_ = 0;  // in the subset
    Order whole_, best_, order_;
    std::vector<int> removed_;
    Subset out_;  // `removed_` as a set, while ruin() chooses them
};

}  // namespace konsai
