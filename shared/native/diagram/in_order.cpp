#include "diagram/builder.hpp"
#include "diagram/operations.hpp"
#include "orders/timing.hpp"

namespace konsai {
namespace {

// A state is (position, step, the bounds that earlier visits have put on later positions).
class InOrder {
public:
    explicit InOrder(const Timing& timing) : slots_(timing.slots()), next_(slots_.size(), -1) {
        for (std::size_t i = 0; i < slots_.size(); ++i)
            if (slots_[i].tied != Slot::kUntied) next_[slots_[i].tied] = std::int32_t(i);
    }

    bool settle(Key& state, NodeId& known) const {
        known = state.a == slots_.size() ? kDone : kNoPlan;
        return state.a >= slots_.size() || Step(state.b) > slots_[state.a].latest;
    }

    Branch branch(const Key& state) {
        const auto position = std::int32_t(state.a);
        const auto step = Step(state.b);
        const Variable variable{step, slots_[position].visit->rank()};
        const auto soonest = [&](std::int32_t later) {
            return std::max(slots_[later].earliest, step + slots_[later].driven - slots_[position].driven);
        };
        const auto isRide = [&](std::int32_t later) {
            return slots_[later].visit->action == Action::Dropoff;
        };

        // Bounds that can no longer bind are forgotten, so that more states are the same state.
        kept_.clear();
        Step start = position + 1 < std::int32_t(slots_.size()) ? soonest(position + 1) : Step{0};
        const auto binds = [&](std::int32_t later, Step bound) {
            if (isRide(later)) return bound < slots_[later].latest;
            if (later == position + 1) start = std::max(start, bound);
            return later > position + 1 && bound > soonest(later);
        };
        for (std::uint32_t list = state.c; list; list = bounds_[list].tail) {
            const StepLists::Cell& cell = bounds_[list];
            if (isRide(cell.name) && soonest(cell.name) > cell.value) return {variable, kDead, kDead};
            if (cell.name > position && binds(cell.name, cell.value)) kept_.push_back(cell);
        }
        std::int32_t later = next_[position];
        Step bound{0};
        if (later >= 0) {
            const GridVisit& visit = *slots_[later].visit;
            bound = step + (isRide(later) ? visit.maxLag : visit.minLag);
            if (!binds(later, bound)) later = -1;
        }
        const Key hi{state.a + 1, std::uint32_t(start), bounds_.of(kept_, later, bound)};
        return {variable, hi, {state.a, state.b + 1, state.c}};
    }

private:
    static constexpr Key kDead{~0u, 0, 0};

    std::span<const Slot> slots_;
    std::vector<std::int32_t> next_;
    StepLists bounds_;
    std::vector<StepLists::Cell> kept_;
};

}  // namespace

Diagram inOrder(const Tour& tour, const std::vector<VisitId>& order, Work& work) {
    Order visits;
    for (VisitId id : order) visits.push_back(&tour.visit(id));
    Timing timing(tour.grid(), {.ranked = true});
    if (!tour.possible() || !timing.assign(visits)) return Builder().finish(kNoPlan);
    if (order.empty()) return {};
    timing.finishExactly();
    InOrder rules(timing);
    Diagram plans = Builder().unfold(rules, {0, std::uint32_t(timing[0].earliest), 0}, work, 256);
    for (const Slot& slot : timing.slots())
        if (const auto& cap = slot.visit->job->rates.cap; cap && slot.visit->first)
            plans = withinCost(plans, tour, tour.jobOf(slot.visit->id), *cap, work);
    return plans;
}

Diagram allowed(const Tour& tour, std::size_t job, Work& work) {
    std::vector<VisitId> order;
    for (const GridVisit& visit : tour.visitsOf(job)) order.push_back(visit.id);
    return inOrder(tour, order, work);
}

}  // namespace konsai
