#include "fleet/openings.hpp"

#include <stdexcept>

#include "orders/best_order.hpp"
#include "orders/inserter.hpp"

namespace konsai {
namespace {

// Less than a booking spends on insertion, so a time that is offered can then be booked.
constexpr std::int64_t kInsertionWork = 20'000;

}  // namespace

Openings::Openings(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans,
                   std::vector<std::int64_t> reorder)
    : reorder_(std::move(reorder)) {
    if (plans.size() != tours.size() || reorder_.size() != tours.size())
        throw std::invalid_argument("each tour needs a plan");
    for (const Tour* tour : tours) tours_.push_back(*tour);
    for (std::size_t v = 0; v < tours.size(); ++v) routes_.emplace_back(tours_[v], plans[v], false);
}

Openings::Answer Openings::find(const Job& job, Seconds delay, bool every, Work& work) const {
    Answer answer{{}, true};
    std::vector<int> uninserted;
    std::vector<GridVisit> visits;
    Inserter inserter;
    for (int v = 0; v < int(tours_.size()); ++v) {
        visits.clear();
        tours_[v].grid().check(job);
        if (!tours_[v].grid().place(job, visits, delay)) continue;

        const std::int64_t allowed = work.left > 0 ? kInsertionWork : kInsertionWork / 20;
        Work share{allowed};
        const bool fits = inserter.find(routes_[v], visits, kEndless, share).has_value();
        work.left -= (allowed - share.left) / 8;
        (fits ? answer.vehicles : uninserted).push_back(v);
        if (fits && !every) return answer;
    }
    for (int v : uninserted) {
        if (!reorder_[v] || work.left <= 0) {
            answer.proven = false;
            continue;
        }
        visits = tours_[v].visits();
        tours_[v].grid().place(job, visits, delay);
        Work share{reorder_[v]};
        try {
            if (bestOrder(tours_[v].grid(), visits, false, share)) answer.vehicles.push_back(v);
        } catch (const OverBudget&) {
            answer.proven = false;
        }
        work.left -= reorder_[v] - share.left;
        if (!answer.vehicles.empty() && !every) break;
    }
    return answer;
}

}  // namespace konsai
