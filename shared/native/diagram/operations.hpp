// What can be done with a vehicle's diagram. Whatever takes a Work& throws OverBudget once it is spent.
#pragma once

#include "diagram/diagram.hpp"
#include "model/cost.hpp"
#include "model/work.hpp"

namespace konsai {

// Every timing of whole jobs' visits in one order, which must keep the capacity.
Diagram inOrder(const Tour& tour, const std::vector<VisitId>& order, Work& work);
// The paper's Z_i: the times that one job allows for its own visits.
Diagram allowed(const Tour& tour, std::size_t job, Work& work);
// Every way to merge a plan with one of the newcomer's timings that keeps the travel times and the
// capacity, and has no passenger aboard in a break.
Diagram join(const Diagram& plans, const Diagram& newcomer, const Tour& tour, std::size_t job, Work& work);

// The plans that keep to the tour's windows, and to the reserves of a job whose limits have narrowed.
Diagram withinWindows(const Diagram& plans, const Tour& tour, std::optional<std::size_t> job);
// The plans whose first visit is at this stop.
Diagram goingFirstTo(const Diagram& plans, const Tour& tour, Stop stop);
// The plans that cost one job no more than `cap`.
Diagram withinCost(const Diagram& plans, const Tour& tour, std::size_t job, double cap, Work& work);
// The paper's Z[t]: what follows `driven` in the plans that begin with it, if the vehicle can still
// get to their next visit in time. `rest` is the tour from now on.
Diagram reduce(const Diagram& plans, const Plan& driven, const Tour& rest);

struct Optimum {
    Plan plan;
    bool proven;  // false if the work ran out, and every stay was then priced as if it were satiated
};

// The best plan; with `job`, the one that costs that job least.
Optimum optimum(const Diagram& plans, const Tour& tour, const Objective& objective,
                std::optional<std::size_t> job, Work work);

}  // namespace konsai
