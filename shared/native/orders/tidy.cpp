#include "orders/tidy.hpp"

#include "model/own_stops.hpp"
#include "orders/inserter.hpp"

namespace konsai {
namespace {

constexpr std::int64_t kTidyingWork = 50'000;

class Tidier {
public:
    Tidier(const Tour& tour, const Plan& plan, bool riders)
        : tour_(tour), ownStops_(tour), route_(tour, plan, riders), trial_(route_) {}

    // Empty if nothing was gained.
    std::optional<Timing> run() {
        if (!route_.feasible()) return std::nullopt;
        const Rank before = rank_ = rankOf(route_);
        for (std::size_t job = 0; job < tour_.jobs().size() && work_.left > kTidyingWork / 2; ++job)
            if (tour_.jobs()[job]->isParcel()) reinsert(job);
        for (std::size_t slot = 1; slot < route_.size(); ++slot) dropOffSooner(slot);
        return rank_ < before ? std::optional(route_.timing()) : std::nullopt;
    }

private:
    // The length, the passengers kept aboard, and the parcels' steps, with every visit at its earliest.
    using Rank = std::tuple<Metres, std::int64_t, std::int64_t>;

    std::size_t indexOf(const Slot& slot) const { return std::size_t(slot.visit - tour_.visits().data()); }

    Rank rankOf(const Route& route) {
        std::int64_t discourtesy = 0, parcels = 0;
        int kept = ownStops_.keptAtStart();
        Stop here = tour_.grid().shift().stop;
        for (const Slot& slot : route.slots()) {
            discourtesy += ownStops_.visit(indexOf(slot), slot.earliest, here, kept);
            parcels += slot.visit->delivers() ? raw(slot.earliest) : 0;
            here = slot.visit->stop;
        }
        for (const Slot& slot : route.slots()) ownStops_.undo(indexOf(slot));
        return {route.length(), discourtesy, parcels};
    }

    bool keepIfBetter() {
        const Rank rank = rankOf(trial_);
        if (rank >= rank_) return false;
        rank_ = rank;
        std::swap(route_, trial_);
        return true;
    }

    // Of equally short insertions, the inserter finds the earliest.
    void reinsert(std::size_t job) {
        order_.clear();
        for (const Slot& slot : route_.slots())
            if (slot.visit->job != tour_.jobs()[job].get()) order_.push_back(slot.visit);
        work_.left -= std::int64_t(order_.size());
        if (!trial_.assign(order_)) return;
        const Metres below = route_.length() - trial_.length() + Metres{1};
        if (inserter_.insert(trial_, tour_.visitsOf(job), below, work_)) keepIfBetter();
    }

    // Tries a drop-off before and after each visit at its stop since the pickup.
    void dropOffSooner(std::size_t slot) {
        const auto slots = route_.slots();
        const GridVisit* dropoff = slots[slot].visit;
        if (dropoff->action != Action::Dropoff) return;
        if (dropoff->job->passenger ? std::get<1>(rank_) == 0 : work_.left <= 0) return;
        std::size_t first = slot;
        while (first > 0 && slots[first - 1].visit->job != dropoff->job) --first;
        for (std::size_t to = first; to < slot; ++to) {
            const Stop before = route_.timing()[std::ptrdiff_t(to) - 1].visit->stop;
            if (before != dropoff->stop && slots[to].visit->stop != dropoff->stop) continue;
            // Parcels that are unloaded at one call go in the order that they have.
            if (dropoff->delivers() && slots[to].visit->stop == dropoff->stop) continue;
            work_.left -= std::int64_t(slots.size());
            order_.clear();
            for (const Slot& each : slots) order_.push_back(each.visit);
            const auto at = [&](std::size_t i) { return order_.begin() + std::ptrdiff_t(i); };
            std::rotate(at(to), at(slot), at(slot + 1));
            if (trial_.assign(order_) && keepIfBetter()) return;
        }
    }

    const Tour& tour_;
    OwnStops ownStops_;
    Route route_, trial_;
    Rank rank_;
    Order order_;
    Inserter inserter_;
    Work work_{kTidyingWork};
};

}  // namespace

Plan tidy(const Tour& tour, const Plan& plan, const Objective& objective) {
    if (!objective.manners) return plan;
    const auto timing = Tidier(tour, plan, objective.riders).run();
    if (!timing) return plan;
    Plan near = plan;
    std::erase_if(near, [&](const auto& planned) { return tour.visit(planned.first).job->isParcel(); });
    Plan tidied = timing->plan(near);
    const bool dearer = costOf(tour, tidied, objective).objective > costOf(tour, plan, objective).objective;
    return dearer || !admits(tour, tidied) ? plan : tidied;
}

}  // namespace konsai
