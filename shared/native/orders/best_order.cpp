// Partial orders grow one visit at a time. Of two with the same visits and the same last one,
// the longer is dropped unless its timing allows something that the other's does not: see zone.hpp.
#include "orders/best_order.hpp"

#include <limits>

#include "model/memo.hpp"
#include "orders/zone.hpp"

namespace konsai {
namespace {

struct PartialOrder {
    VisitSet made;
    Metres length;
    std::uint32_t zone;    // where its zone begins in `zones_`
    std::uint32_t parent;  // the same order without its last visit
    std::uint32_t rival;   // the previous partial order with the same hash
    std::int16_t last;
    bool dominated;  // another is at least as short, and allows all that this does
};

class OrderSearch {
public:
    OrderSearch(const Grid& grid, std::span<const GridVisit> visits, bool riders, Work& work)
        : grid_(grid), visits_(visits), riders_(riders), work_(work), rivals_(128) {
        if (visits.size() > kMaxSetSize) throw OverBudget{};
        partials_.reserve(256);
        zones_.reserve(1024);
        for (std::size_t i = 0; i < visits.size(); ++i) {
            all_ |= setOf(i);
            if (visits[i].first) firsts_ |= setOf(i);
            if (visits[i].maxLag < kNever) rides_ |= setOf(i);
            if (visits[i].minLag > Step{0}) stays_ |= setOf(i);
            if (visits[i].action == Action::Dropoff) dropoffs_ |= setOf(i);
            if (visits[i].guarded) guarded_ |= setOf(i);
        }
        if (guarded_) findBounds();
    }

    std::int64_t nodes() const { return nodes_; }

    std::optional<BestOrder> run(std::int64_t mostNodes) {
        partials_.push_back({0, grid_.shift().owed, 0, 0, Memo::kMissing, -1, false});
        zones_ = {Step{0}, Step{0}};
        std::uint32_t best = Memo::kMissing;
        Metres least{0};
        // Partial orders are made in order of their size, so each is final by the time it is reached.
        for (std::uint32_t id = 0; id < partials_.size() && nodes_ <= mostNodes; ++id) {
            const PartialOrder partial = partials_[id];
            if (partial.dominated) continue;
            if (partial.made != all_) {
                expand(id, partial);
                continue;
            }
            const Metres length = partial.length + grid_.metres(stopOf(partial), grid_.shift().endStop);
            if (best == Memo::kMissing || length < least) best = id, least = length;
        }
        if (best == Memo::kMissing) return std::nullopt;
        BestOrder order{least, {}};
        for (; best; best = partials_[best].parent) order.visits.push_back(&visits_[partials_[best].last]);
        std::reverse(order.visits.begin(), order.visits.end());
        return order;
    }

private:
    // What the reserve of a guarded visit asks of one that comes before it.
    struct Bound {
        Step latest;
        int guarded;
    };

    void findBounds() {
        bounds_.resize(visits_.size());
        for (std::size_t i = 0; i < visits_.size(); ++i) {
            for (VisitSet set = guarded_ & ~setOf(i); set; set &= set - 1) {
                const GridVisit& later = visits_[lowest(set)];
                if (later.latest < visits_[i].earliest) continue;
                if (const Step latest = grid_.latestBefore(visits_[i], later); latest < visits_[i].latest)
                    bounds_[i].push_back({latest, lowest(set)});
            }
            std::ranges::sort(bounds_[i], {}, &Bound::latest);
        }
    }

    // The last step for a visit that keeps the reserves of those that are not yet made.
    Step latestOf(int index, VisitSet made) const {
        if (guarded_)
            for (const Bound& bound : bounds_[index])
                if (!(made & setOf(bound.guarded))) return bound.latest;
        return visits_[index].latest;
    }

    Stop stopOf(const PartialOrder& partial) const {
        return partial.last < 0 ? grid_.shift().stop : visits_[partial.last].stop;
    }
    // The next visit of each job that is not finished.
    VisitSet nextAfter(VisitSet made) const { return (made << 1 | firsts_) & ~made & all_; }

    void expand(std::uint32_t id, const PartialOrder& partial) {
        const VisitSet next = nextAfter(partial.made);
        room_ = grid_.shift().capacity;
        int passengers = 0;
        for (VisitSet aboard = next & dropoffs_; aboard; aboard &= aboard - 1) {
            const Job& job = *visits_[lowest(aboard)].job;
            passengers += job.passenger;
            for (std::size_t kind = 0; kind < room_.size(); ++kind)
                if ((room_[kind] -= job.load[kind]) < Amount{0}) return;
        }
        Step due = kNever;
        for (VisitSet set = next; set; set &= set - 1) due = std::min(due, visits_[lowest(set)].latest);

        const int weight = 1 + riders_ * sizeOf(next & dropoffs_);
        for (VisitSet set = next; set; set &= set - 1) {
            const int index = lowest(set);
            const GridVisit& visit = visits_[index];
            if (visit.earliest > due || (visit.action == Action::Break && passengers) || !hasRoom(visit))
                continue;
            work_.spend();
            const Step gap = partial.last < 0 ? Step{0} : grid_.gap(visits_[partial.last], visit);
            const Step latest = latestOf(index, partial.made);
            const Zone zone{&zones_[partial.zone], next & rides_, next & stays_};
            if (!zone.extend(visits_, index, gap, zone_, latest)) continue;
            const VisitSet made = partial.made | setOf(index);
            const int steps = stepsToGoOn(made, visit, latest);
            if (steps <= 0) continue;
            const Metres length = partial.length + grid_.metres(stopOf(partial), visit.stop) * weight;
            offer({made, length, 0, id, 0, std::int16_t(index), false}, steps);
        }
    }

    bool hasRoom(const GridVisit& visit) const {
        for (std::size_t kind = 0; visit.action == Action::Pickup && kind < room_.size(); ++kind)
            if (visit.job->load[kind] > room_[kind]) return false;
        return true;
    }

    // At how many steps `last` can be made, by `zone_`, with every job's next visit still in reach.
    int stepsToGoOn(VisitSet made, const GridVisit& last, Step latest) const {
        const VisitSet next = nextAfter(made);
        const int width = 2 + sizeOf(next & stays_);
        int row = 0;
        for (VisitSet set = next; set; set &= set - 1) {
            const GridVisit& visit = visits_[lowest(set)];
            const Step gap = grid_.gap(last, visit);
            latest = std::min(latest, visit.latest - gap);
            if (zone_[1] > latest) return 0;
            if (visit.maxLag < kNever && zone_[++row * width + 1] + gap > visit.maxLag) return 0;
        }
        return raw(latest - zone_[1]) + 1;
    }

    void offer(PartialOrder partial, int steps) {
        const std::uint64_t low = std::uint64_t(partial.made), high = std::uint64_t(partial.made >> 64);
        const Key key{std::uint32_t(low), std::uint32_t(low >> 32), std::uint32_t(mix(high, partial.last))};
        partial.rival = rivals_.find(key);
        if (partial.rival == Memo::kMissing) nodes_ += steps;
        std::int64_t compared = 0;
        for (std::uint32_t id = partial.rival; id != Memo::kMissing; id = partials_[id].rival, ++compared) {
            PartialOrder& rival = partials_[id];
            if (rival.dominated || rival.made != partial.made || rival.last != partial.last) continue;
            const Step* other = &zones_[rival.zone];
            if (rival.length <= partial.length && nowhereGreater(other, zone_.data(), zone_.size())) return;
            rival.dominated =
                partial.length <= rival.length && nowhereGreater(zone_.data(), other, zone_.size());
        }
        work_.spend((compared + std::int64_t(zone_.size())) / 8);
        partial.zone = std::uint32_t(zones_.size());
        zones_.insert(zones_.end(), zone_.begin(), zone_.end());
        rivals_.put(key, std::uint32_t(partials_.size()));
        partials_.push_back(partial);
    }

    const Grid& grid_;
    std::span<const GridVisit> visits_;
    bool riders_;
    Work& work_;
    // `rides_` and `stays_` are the visits that end a ride limit or a least stay.
    VisitSet all_ = 0, firsts_ = 0, rides_ = 0, stays_ = 0, dropoffs_ = 0, guarded_ = 0;
    std::vector<std::vector<Bound>> bounds_;  // for each visit, the tightest first
    std::vector<PartialOrder> partials_;
    std::vector<Step> zones_, zone_;
    std::vector<Amount> room_;
    Memo rivals_;
    std::int64_t nodes_ = 0;
};

}  // namespace

std::optional<BestOrder> bestOrder(const Grid& grid, std::span<const GridVisit> visits, bool riders,
                                   Work& work) {
    return OrderSearch(grid, visits, riders, work).run(std::numeric_limits<std::int64_t>::max());
}

std::int64_t leastNodes(const Grid& grid, std::span<const GridVisit> visits, std::int64_t most, Work& work) {
    OrderSearch search(grid, visits, false, work);
    search.run(most);
    return search.nodes();
}

}  // namespace konsai
