// A plan for when none keeps every limit.
#pragma once

#include "model/tour.hpp"
#include "model/work.hpp"

namespace konsai {

// The plan with the least Lateness that is found within the work, starting from `order` if that
// makes every visit within capacity. Capacity, earliest times and stays are kept; latest times,
// ride limits and the end of the shift may be passed. Up to six legs, every order is considered.
Plan leastLate(const Tour& tour, const std::vector<VisitId>& order, Work work);

}  // namespace konsai
