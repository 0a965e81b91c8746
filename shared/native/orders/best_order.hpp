// The shortest order of one vehicle's visits, exactly, without listing any timing.
#pragma once

#include "model/work.hpp"
#include "orders/timing.hpp"

namespace konsai {

struct BestOrder {
    Metres length;
    Order visits;
};

// `visits` are whole jobs, each job's together, as Grid::place leaves them. Empty if no order is
// feasible; caps on own cost are not considered. Throws OverBudget, as it does past 128 visits.
std::optional<BestOrder> bestOrder(const Grid& grid, std::span<const GridVisit> visits, bool riders,
                                   Work& work);

// Roughly how many nodes the diagram of all plans needs at least: the steps at which each set of
// visits can end in each last one. Stops counting past `most`, and throws OverBudget as above.
std::int64_t leastNodes(const Grid& grid, std::span<const GridVisit> visits, std::int64_t most, Work& work);

}  // namespace konsai
