// What one plan leaves of its reserves. The rule itself is at Reserve, in job.hpp.
#pragma once

#include <tuple>

#include "model/tour.hpp"

namespace konsai {

// The chance, in thousandths, that a normal delay of this deviation passes the time in hand.
int chanceOfPassing(Seconds inHand, double deviation);
// The chance, in thousandths, that a visit planned at this step misses its limit.
int riskAt(const Grid& grid, const GridVisit& visit, Step step);

// How long after its planned time a limit on this visit must lie, for the plan to keep its reserve.
Seconds reserveNeeded(const Tour& tour, const Plan& plan, VisitId id);

// The visits whose reserves the plan cuts into, each with the time that would usually be in hand
// before its limit, and before its ride limit.
std::vector<std::tuple<VisitId, Seconds, Seconds>> reservesUsed(const Tour& tour, const Plan& plan);

// For each visit that has one, how much sooner than it must the vehicle should leave for it. It
// may break a drive at `standby`, where that is on the way, and the head start then holds from there.
std::vector<std::pair<VisitId, Seconds>> headStarts(const Tour& tour, const Plan& plan,
                                                    std::optional<Stop> standby);

}  // namespace konsai
