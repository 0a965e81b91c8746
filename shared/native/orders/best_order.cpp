// Partial orders grow one visit at a time. Of two with the same visits and the same last one,
// the longer is dropped if its zone allows no more.
#include "orders/best_order.hpp"

#include <limits>

#include "model/memo.hpp"
#include "orders/zone.hpp"

namespace konsai {
namespace {

struct Label {
    VisitSet made;
    Metres length;
    std::uint32_t zone, parent, rival;  // `rival`: the previous label with the same hash
    std::int16_t last;
    bool dominated;
};

class OrderSearch {
public:
    OrderSearch(const Grid& grid, std::span<const GridVisit> visits, bool riders, Work& work)
        : grid_(grid), visits_(visits), riders_(riders), work_(work), rivals_(128) {
        if (visits.size() > kMaxSetSize) throw OverBudget{};
        labels_.reserve(256);
        zones_.reserve(1024);
        for (std::size_t i = 0; i < visits.size(); ++i) {
            all_ |= only(i);
            if (visits[i].first) firsts_ |= only(i);
            if (visits[i].maxLag < kNever) rides_ |= only(i);
            if (visits[i].minLag > Step{0}) stays_ |= only(i);
            if (visits[i].action == Action::Dropoff) dropoffs_ |= only(i);
        }
    }

    std::int64_t nodes() const { return nodes_; }

    std::optional<BestOrder> run(std::int64_t mostNodes) {
        labels_.push_back({0, grid_.shift().owed, 0, 0, Memo::kMissing, -1, false});
        zones_ = {Step{0}, Step{0}};
        std::uint32_t best = Memo::kMissing;
        Metres least{0};
        // Labels are made in order of their size, so each is final by the time it is reached.
        for (std::uint32_t id = 0; id < labels_.size() && nodes_ <= mostNodes; ++id) {
            const Label label = labels_[id];
            if (label.dominated) continue;
            if (label.made != all_) {
                expand(id, label);
                continue;
            }
            const Metres length = label.length + grid_.metres(stopOf(label), grid_.shift().endStop);
            if (best == Memo::kMissing || length < least) best = id, least = length;
        }
        if (best == Memo::kMissing) return std::nullopt;
        BestOrder order{least, {}};
        for (; best; best = labels_[best].parent) order.visits.push_back(&visits_[labels_[best].last]);
        std::reverse(order.visits.begin(), order.visits.end());
        return order;
    }

private:
    Stop stopOf(const Label& label) const {
        return label.last < 0 ? grid_.shift().stop : visits_[label.last].stop;
    }
    VisitSet nextAfter(VisitSet made) const { return (made << 1 | firsts_) & ~made & all_; }

    void expand(std::uint32_t id, const Label& label) {
        const VisitSet next = nextAfter(label.made);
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
            const Step gap = label.last < 0 ? Step{0} : grid_.gap(visits_[label.last], visit);
            if (!Zone{&zones_[label.zone], next & rides_, next & stays_}.extend(visits_, index, gap, zone_))
                continue;
            const VisitSet made = label.made | only(index);
            const int steps = stepsToGoOn(made, visit);
            if (steps <= 0) continue;
            const Metres length = label.length + grid_.metres(stopOf(label), visit.stop) * weight;
            offer({made, length, 0, id, 0, std::int16_t(index), false}, steps);
        }
    }

    bool hasRoom(const GridVisit& visit) const {
        for (std::size_t kind = 0; visit.action == Action::Pickup && kind < room_.size(); ++kind)
            if (visit.job->load[kind] > room_[kind]) return false;
        return true;
    }

    // At how many steps `last` can be made, by `zone_`, with every job's next visit still in reach.
    int stepsToGoOn(VisitSet made, const GridVisit& last) const {
        const VisitSet next = nextAfter(made);
        const int width = 2 + sizeOf(next & stays_);
        int row = 0;
        Step latest = last.latest;
        for (VisitSet set = next; set; set &= set - 1) {
            const GridVisit& visit = visits_[lowest(set)];
            const Step gap = grid_.gap(last, visit);
            latest = std::min(latest, visit.latest - gap);
            if (zone_[1] > latest) return 0;
            if (visit.maxLag < kNever && zone_[++row * width + 1] + gap > visit.maxLag) return 0;
        }
        return raw(latest - zone_[1]) + 1;
    }

    void offer(Label label, int steps) {
        const std::uint64_t low = std::uint64_t(label.made), high = std::uint64_t(label.made >> 64);
        const Key key{std::uint32_t(low), std::uint32_t(low >> 32), std::uint32_t(mix(high, label.last))};
        label.rival = rivals_.find(key);
        if (label.rival == Memo::kMissing) nodes_ += steps;
        std::int64_t compared = 0;
        for (std::uint32_t id = label.rival; id != Memo::kMissing; id = labels_[id].rival, ++compared) {
            Label& rival = labels_[id];
            if (rival.dominated || rival.made != label.made || rival.last != label.last) continue;
            const Step* other = &zones_[rival.zone];
            if (rival.length <= label.length && nowhereGreater(other, zone_.data(), zone_.size())) return;
            rival.dominated =
                label.length <= rival.length && nowhereGreater(zone_.data(), other, zone_.size());
        }
        work_.spend((compared + std::int64_t(zone_.size())) / 8);
        label.zone = std::uint32_t(zones_.size());
        zones_.insert(zones_.end(), zone_.begin(), zone_.end());
        rivals_.put(key, std::uint32_t(labels_.size()));
        labels_.push_back(label);
    }

    const Grid& grid_;
    std::span<const GridVisit> visits_;
    bool riders_;
    Work& work_;
    VisitSet all_ = 0, firsts_ = 0, rides_ = 0, stays_ = 0, dropoffs_ = 0;
    std::vector<Label> labels_;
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
