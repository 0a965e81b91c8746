// The searches over orders go by distance alone. This settles the ties that they leave to chance.
#pragma once

#include "model/cost.hpp"

namespace konsai {

// A plan that is no worse, in which passengers alight at the first call at their stop and parcels
// go early, as far as moving one at a time finds. The tour must admit `plan`.
Plan tidy(const Tour& tour, const Plan& plan, const Objective& objective);

}  // namespace konsai
