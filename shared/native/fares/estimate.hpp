// How much more each player adds to a measure than the average player does, from sampled subsets.
//
// A Shapley value is the mean over sizes of how far subsets with the player exceed those without.
// In that comparison, which other players happen to be in a subset is noise. So whatever a fixed
// effect for each player and the controls can explain is taken out first, and only the remainder is averaged.
#pragma once

#include "fares/strata.hpp"

namespace konsai {

// Draws from each stratum that any estimate needs, whatever the work.
constexpr int kFewestDraws = 4;

// For each stratum, a number for each of its subsets.
using Measure = std::vector<std::vector<double>>;

// A control variate: a measure that moves with the one sought, and whose effects are known.
struct Control {
    Measure measure;
    std::vector<double> effects;
};

struct Estimate {
    std::vector<double> effects, variances;
};

// `weights` of the strata sum to 1. `guess` is kept as far as the subsets are too few to correct it.
Estimate estimate(const std::vector<Stratum>& strata, const std::vector<double>& weights,
                  const Measure& measure, const std::vector<Control>& controls, std::vector<double> guess);

}  // namespace konsai
