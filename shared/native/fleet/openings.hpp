// Which vehicles could add a job if it were moved in time. One set of routes answers many times.
#pragma once

#include "model/work.hpp"
#include "orders/route.hpp"

namespace konsai {

class Openings {
public:
    struct Answer {
        std::vector<int> vehicles;
        bool proven;  // that no other vehicle could
    };

    // `reorder` is the work that each vehicle may spend on other orders, for each question.
    Openings(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans,
             std::vector<std::int64_t> reorder);

    // Stops at the first vehicle unless `every`. It tries insertion, and then other orders of a
    // vehicle's visits for as long as the work lasts.
    Answer find(const Job& job, Seconds delay, bool every, Work& work) const;

private:
    std::vector<Tour> tours_;
    std::vector<Route> routes_;
    std::vector<std::int64_t> reorder_;
};

}  // namespace konsai
