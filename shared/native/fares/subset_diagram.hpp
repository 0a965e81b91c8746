// A decision diagram with a path for each subset, whose metres add up to that subset's length.
#pragma once

#include "fares/turns.hpp"

namespace konsai {

struct SubsetDiagram {
    struct Arc {
        std::int32_t state = kNoRow;  // of the next level; kNoRow if the subset is left out of the diagram
        std::int32_t metres = 0;
    };
    struct Level {
        int player;
        std::vector<std::array<Arc, 2>> states;  // with the player out, and in
    };

    // Paths start at state 0 of the first level, and all end in state 0 after the last.
    std::vector<Level> levels;

    bool hasEverySubset() const {
        for (const Level& level : levels)
            for (const auto& [out, in] : level.states)
                if (out.state == kNoRow || in.state == kNoRow) return false;
        return true;
    }
};

struct PathValues {
    std::vector<double> values;
    Metres whole;  // the length with every player in
};

// All of these throw OverBudget. With `riders`, each request's metres aboard count too.

// The subsets that have a feasible plan, with their least lengths.
SubsetDiagram plannedSubsets(const Turns& turns, bool riders, Work& work);
// The subsets that `planned` leaves out, with their lengths in the order driven.
SubsetDiagram unplannedSubsets(const Game& game, const SubsetDiagram& planned, bool riders, Work& work);
// The Shapley values of the length, or with `riders` of minus the length per head. Each subset must
// be in one of the diagrams.
PathValues shapleyOfPaths(std::span<const SubsetDiagram> diagrams, bool riders, Work& work);

}  // namespace konsai
