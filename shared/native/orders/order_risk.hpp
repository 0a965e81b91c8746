// How safe an order of visits is, with the delay that builds up along it.
#pragma once

#include "orders/timing.hpp"

namespace konsai {

// The limits that the order is expected to miss, in thousandths, if it is driven as early as it can
// be. The variances of drives and boardings add up, and a wait absorbs delay.
std::int64_t riskOfOrder(const Timing& timing);

}  // namespace konsai
