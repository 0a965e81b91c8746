// Takes a few legs out of the order and tries every way to put them back, by branch and bound.
#include "orders/least_late.hpp"

#include <numeric>

#include "orders/lateness.hpp"

namespace konsai {
namespace {

// A tour of up to this many legs is rearranged as a whole, which finds its best order.
constexpr std::size_t kMostLegsForAll = 6;
// In a longer one, up to this many legs round a late visit are rearranged together.
constexpr std::size_t kMostLegsTogether = 4;

// Visits are named by their index in the tour, and a leg by its first visit still to be made.
// A break counts as a leg.
class LeastLate {
public:
    LeastLate(const Tour& tour, Work work) : tour_(tour), visits_(tour.visits()), meter_(tour), work_(work) {}

    Plan run(std::vector<int> order) {
        best_ = makesEveryVisit(order) && fits(order) ? std::move(order) : oneAtATime();
        least_ = meter_.of(best_);
        const std::size_t legs = legsNear(0, visits_.size()).size();
        while (moveEachLeg()) continue;
        if (legs <= kMostLegsForAll) {
            detoursMayBeShorter_ = true;
            rearrange(legsNear(0, legs));
        } else {
            for (std::size_t count = 2; count <= kMostLegsTogether; ++count)
                while (rearrangeWhereLate(count))
                    while (moveEachLeg()) continue;
        }
        meter_.of(best_);
        return meter_.plan();
    }

private:
    int legOf(int index) const {
        return index - (visits_[index].action == Action::Dropoff && !visits_[index].first);
    }

    bool makesEveryVisit(const std::vector<int>& order) const {
        std::vector<bool> made(visits_.size());
        for (int index : order) {
            if (made[index] || (!visits_[index].first && !made[index - 1])) return false;
            made[index] = true;
        }
        return order.size() == visits_.size();
    }

    // Whether whole legs keep the capacity, with no passenger aboard in a break.
    bool fits(const std::vector<int>& order) {
        room_ = tour_.grid().shift().capacity;
        int passengers = 0;
        for (auto index = order.rbegin(); index != order.rend(); ++index) {
            const GridVisit& visit = visits_[*index];
            passengers -= visit.boards() * visit.job->passenger;
            if (visit.action == Action::Break && passengers) return false;
            for (std::size_t kind = 0; kind < room_.size(); ++kind)
                if ((room_[kind] += visit.boards() * visit.job->load[kind]) < Amount{0}) return false;
        }
        return true;
    }

    // Always within capacity: those aboard get off, then each leg is driven alone.
    std::vector<int> oneAtATime() const {
        std::vector<Step> start;
        for (int i = 0; i < int(visits_.size()); ++i) {
            if (visits_[i].action == Action::Dropoff)
                start.push_back(visits_[i].first ? Step{-1} : start.back());
            else
                start.push_back(std::max(meter_.earliest(i), visits_[i].first ? Step{0} : start.back()));
        }
        std::vector<int> order(visits_.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](int index) { return start[index]; });
        return order;
    }

    // Up to `count` legs: those of the visit at `position`, of the ones before it, and then after.
    std::vector<int> legsNear(std::size_t position, std::size_t count) const {
        std::vector<int> legs;
        for (std::size_t i = 0; i < best_.size() && legs.size() < count; ++i) {
            const int leg = legOf(best_[i <= position ? position - i : i]);
            if (std::ranges::find(legs, leg) == legs.end()) legs.push_back(leg);
        }
        return legs;
    }

    bool moveEachLeg() {
        bool better = false;
        for (int leg : legsNear(0, visits_.size())) better |= rearrange({leg});
        return better;
    }

    // Stops at the first gain, since other visits are late after it.
    bool rearrangeWhereLate(std::size_t count) {
        meter_.of(best_);
        std::vector<std::size_t> late;
        for (std::size_t position = 0; position < best_.size(); ++position)
            if (meter_.isLate(best_, position)) late.push_back(position);
        return std::ranges::any_of(late, [&](std::size_t at) { return rearrange(legsNear(at, count)); });
    }

    bool rearrange(const std::vector<int>& legs) {
        if (work_.left <= 0) return false;
        const Lateness before = least_;
        out_.clear();
        for (int leg : legs) {
            out_.push_back(leg);
            if (visits_[leg].action == Action::Pickup) out_.push_back(leg + 1);
        }
        trial_ = best_;
        std::erase_if(trial_, [&](int index) { return std::ranges::find(out_, index) != out_.end(); });
        work_.left -= std::int64_t(best_.size());
        if (!out_.empty()) putBack(0, meter_.atLeast(trial_));
        return least_ < before;
    }

    // The first and last position at which the visit could improve the order.
    std::pair<std::size_t, std::size_t> placesFor(int index) const {
        std::size_t first = 0, last = trial_.size();
        for (std::size_t i = 0; i < last; ++i)
            if (visits_[trial_[i]].job == visits_[index].job) (trial_[i] < index ? first = i + 1 : last = i);
        // Whatever follows the visit cannot start before it does.
        Lateness followers;
        for (std::size_t i = last; i > first; --i)
            if ((followers += meter_.at(trial_[i - 1], meter_.earliest(index))) > least_) first = i;
        return {first, last};
    }

    // Tries each place for the next visit that is out. `without` is the lateness so far.
    void putBack(std::size_t next, Lateness without) {
        const int index = out_[next];
        const auto [first, last] = placesFor(index);
        without.length = Metres{0};
        bool tooLate = false;
        for (std::size_t at = first; at <= last && !tooLate && work_.left > 0; ++at) {
            trial_.insert(trial_.begin() + std::ptrdiff_t(at), index);
            work_.left -= std::int64_t(trial_.size());
            Lateness bound = meter_.atLeast(trial_);
            // In any later place, the visit itself would be at least as late.
            tooLate = (meter_.at(index, meter_.start(at)) += without) > least_;
            const bool whole = next + 1 == out_.size();
            if (detoursMayBeShorter_ && !whole) bound.length = Metres{0};
            if (bound < least_ && (visits_[index].action == Action::Pickup || fits(trial_)))
                whole ? consider() : putBack(next + 1, bound);
            trial_.erase(trial_.begin() + std::ptrdiff_t(at));
        }
    }

    void consider() {
        work_.left -= 2 * std::int64_t(trial_.size());
        const Lateness found = meter_.of(trial_);
        if (found < least_) least_ = found, best_ = trial_;
    }

    const Tour& tour_;
    const std::vector<GridVisit>& visits_;
    LatenessMeter meter_;
    Work work_;
    // One more visit seldom shortens a route, and only the search of all orders allows for it.
    bool detoursMayBeShorter_ = false;
    std::vector<int> best_, trial_, out_;
    Lateness least_;
    std::vector<Amount> room_;
};

}  // namespace

Plan leastLate(const Tour& tour, const std::vector<VisitId>& order, Work work) {
    std::vector<int> indexes;
    for (VisitId id : order) indexes.push_back(int(tour.indexOf(id)));
    return LeastLate(tour, work).run(std::move(indexes));
}

}  // namespace konsai
