// A plan for when none keeps every limit.
#pragma once

#include "model/budget.hpp"
#include "model/tour.hpp"

namespace konsai {

// The plan with the least Lateness that is found within the budget, starting from `order` if that
// makes every visit within capacity. Capacity, earliest times and stays are kept; latest times,
// ride limits and the end of the shift may be passed. Up to six legs, every order is considered.
Plan leastLate(const Tour& tour, const std::vector<VisitId>& order, Budget budget);

}  // namespace konsai
