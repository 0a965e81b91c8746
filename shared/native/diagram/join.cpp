#include <stdexcept>

#include "diagram/builder.hpp"
#include "diagram/operations.hpp"

namespace konsai {
namespace {

// Copying this many of the old nodes is one unit of work.
constexpr std::int64_t kCopiesPerWork = 4;

// A state is (node of the plans, node of the newcomer, 1 + the step of the newcomer's visit if
// that came last and may still rule out a next visit, or else 0). Each family already keeps its
// own travel times, so only a change from one family to the other needs a check.
class Join {
public:
    Join(const Diagram& plans, const Diagram& newcomer, const Tour& tour, std::size_t job, Work& work)
        : old_(plans.nodes()), new_(newcomer.nodes()), visits_(tour.visits()), newVisits_(tour.visitsOf(job)),
          job_(*tour.jobs()[job]), work_(work), oldVisit_(old_.size()), newVisit_(new_.size()) {
        for (NodeId id = kDone + 1; id < old_.size(); ++id)
            oldVisit_[id] = std::uint32_t(tour.indexOf(old_[id].variable.visit()));
        newVisit_[kDone] = std::uint32_t(newVisits_.size());
        for (NodeId id = kDone + 1; id < new_.size(); ++id) {
            newVisit_[id] = new_[id].variable.visit() - newVisits_.front().id;
            if (newVisit_[id] >= newVisits_.size() || newVisit_[new_[id].hi] != newVisit_[id] + 1)
                throw std::invalid_argument("the newcomer's diagram is not of this job");
        }
        for (const GridVisit& own : newVisits_) {
            for (const GridVisit& other : visits_) {
                gapTo_.push_back(tour.grid().gap(other, own));
                gapFrom_.push_back(tour.grid().gap(own, other));
                horizon_ = std::max(horizon_, own.latest + gapFrom_.back());
            }
        }
        findRoom(tour.grid().shift().capacity);
        findClearSteps();
        if (tour.guarded()) findLatestSteps(tour.grid());
    }

    // Past this step the newcomer affects nothing.
    Step horizon() const { return horizon_; }
    bool startsAboardWithoutRoom(NodeId root) const {
        return newVisits_.front().action == Action::Dropoff && !room_[root];
    }

    bool settle(Key& state, NodeId& known) const {
        auto& [old, added, last] = state;
        known = kNoPlan;
        if (added == kNoPlan) return true;
        if (last) {
            const std::size_t made = newVisit_[added] - 1;
            const Step* gaps = &gapFrom_[made * visits_.size()];
            const Step step = Step(last - 1);
            while (old > kDone && old_[old].variable.step < step + gaps[oldVisit_[old]]) old = old_[old].lo;
            if (step <= clear_[made * old_.size() + old]) last = 0;
        }
        known = old;
        return old == kNoPlan || (added == kDone && !last);
    }

    Branch branch(const Key& state) {
        const auto [old, added, last] = state;
        const Node &oldNode = old_[old], &newNode = new_[added];
        if (newNode.variable < oldNode.variable) {
            const bool fits = newVisits_[newVisit_[added]].action == Action::Dropoff || room_[old];
            const bool possible = fits && keepsReserves(newLatest_, added, old_.size(), old, newNode);
            const Key hi{old, possible ? newNode.hi : kNoPlan, std::uint32_t(newNode.variable.step) + 1};
            return {newNode.variable, hi, {old, newNode.lo, last}};
        }
        NodeId next = added;
        if (added != kDone) {
            const Step ready =
                oldNode.variable.step + gapTo_[newVisit_[added] * visits_.size() + oldVisit_[old]];
            std::int64_t skipped = 0;
            for (; next > kDone && new_[next].variable.step < ready; ++skipped) next = new_[next].lo;
            work_.spend(skipped / 32);
            const bool aboard = newVisits_[newVisit_[added]].action == Action::Dropoff;
            const bool isBreak = visits_[oldVisit_[old]].action == Action::Break;
            if (aboard && (!room_[oldNode.hi] || (isBreak && job_.passenger))) next = kNoPlan;
            if (!keepsReserves(oldLatest_, added, visits_.size(), oldVisit_[old], oldNode)) next = kNoPlan;
        }
        return {oldNode.variable, {oldNode.hi, next, 0}, {oldNode.lo, added, last}};
    }

private:
    // Whether the newcomer fits beside what is aboard on the way to each node's visit.
    void findRoom(const std::vector<Amount>& capacity) {
        room_.assign(old_.size(), true);
        std::vector<Amount> boards(visits_.size()), aboard;
        const auto limit = [&](Amount most, auto amountOf) {
            Amount total{0};
            for (std::size_t i = 0; i < visits_.size(); ++i) {
                boards[i] = visits_[i].boards() * amountOf(*visits_[i].job);
                if (visits_[i].last && visits_[i].job != &job_) total -= boards[i];
            }
            if (total <= most) return;
            aboard.resize(old_.size());
            for (NodeId id = kDone + 1; id < old_.size(); ++id) {
                aboard[id] = aboard[old_[id].hi] - boards[oldVisit_[id]];
                room_[id] &= aboard[id] <= most;
            }
        };
        if (!job_.isRequest()) limit(Amount{0}, [](const Job& job) { return Amount{job.passenger}; });
        for (std::size_t kind = 0; kind < capacity.size(); ++kind)
            if (job_.load[kind] > Amount{0})
                limit(capacity[kind] - job_.load[kind], [&](const Job& job) { return job.load[kind]; });
    }

    // For each of the newcomer's visits and each node, the last step that rules out none of the
    // node's choices for the next visit.
    void findClearSteps() {
        clear_.assign(newVisits_.size() * old_.size(), kNever);
        for (std::size_t made = 0; made < newVisits_.size(); ++made) {
            Step* clear = &clear_[made * old_.size()];
            const Step* gaps = &gapFrom_[made * visits_.size()];
            for (NodeId id = kDone + 1; id < old_.size(); ++id)
                clear[id] = std::min(clear[old_[id].lo], old_[id].variable.step - gaps[oldVisit_[id]]);
        }
    }

    // Each family keeps the reserves among its own visits. A node knows the visits to come, and so
    // how late a visit of the other family may be made before them.
    void findLatestSteps(const Grid& grid) {
        const std::size_t own = newVisits_.size(), all = visits_.size();
        newLatest_.assign(own * old_.size(), kNever);
        oldLatest_.assign((own + 1) * all, kNever);
        std::vector<Step> before(all);
        for (std::size_t k = own; k-- > 0;) {
            const GridVisit& visit = newVisits_[k];
            for (std::size_t i = 0; i < all; ++i) {
                before[i] = visits_[i].guarded ? grid.latestBefore(visit, visits_[i]) : kNever;
                oldLatest_[k * all + i] =
                    std::min(oldLatest_[(k + 1) * all + i],
                             visit.guarded ? grid.latestBefore(visits_[i], visit) : kNever);
            }
            Step* latest = &newLatest_[k * old_.size()];
            for (NodeId id = kDone + 1; id < old_.size(); ++id)
                latest[id] = std::min(latest[old_[id].hi], before[oldVisit_[id]]);
        }
    }

    bool keepsReserves(const std::vector<Step>& latest, NodeId added, std::size_t width, std::size_t column,
                       const Node& made) const {
        return latest.empty() || made.variable.step <= latest[newVisit_[added] * width + column];
    }

    const std::vector<Node>&old_, &new_;
    const std::vector<GridVisit>& visits_;
    std::span<const GridVisit> newVisits_;
    const Job& job_;
    Work& work_;
    std::vector<std::uint32_t> oldVisit_, newVisit_;  // by node, the index of its visit
    std::vector<Step> gapTo_, gapFrom_;               // between each of the newcomer's visits and every other
    std::vector<Step> clear_;
    // For each of the newcomer's visits: by old node, its own last step; and by other visit, that
    // visit's last step while this one is to come. Empty without reserves.
    std::vector<Step> newLatest_, oldLatest_;
    std::vector<std::uint8_t> room_;
    Step horizon_{0};
};

}  // namespace

Diagram join(const Diagram& plans, const Diagram& newcomer, const Tour& tour, std::size_t job, Work& work) {
    if (plans.empty() || newcomer.empty() || !tour.possible()) return Builder().finish(kNoPlan);
    work.spend(std::int64_t(plans.size()) / kCopiesPerWork);
    Join rules(plans, newcomer, tour, job, work);
    if (rules.startsAboardWithoutRoom(plans.root())) return Builder().finish(kNoPlan);
    // An old node can be made again only as a choice that follows the newcomer's last visit.
    Builder builder(plans, tour.visitsOf(job).back().earliest, rules.horizon());
    return std::move(builder).unfold(rules, {plans.root(), newcomer.root(), 0}, work, 1024);
}

}  // namespace konsai
