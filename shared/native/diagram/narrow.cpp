// Keeps only some of a diagram's plans: those within windows (for a promise), those that are cheap
// for one request (first come, first served), or those that begin with what has been driven.
#include <bit>
#include <limits>

#include "diagram/builder.hpp"
#include "diagram/operations.hpp"

namespace konsai {
namespace {

// A state is (node, an account of what the job has paid and when its open stay is satiated).
class WithinCost {
public:
    WithinCost(const Diagram& plans, const Tour& tour, std::size_t job, double cap)
        : nodes_(plans.nodes()), tour_(tour), job_(*tour.jobs()[job]), ownCosts_(tour), cap_(cap),
          least_(nodes_.size()), most_(nodes_.size()) {
        least_[kNoPlan] = kInfinity;
        most_[kNoPlan] = -kInfinity;
        for (NodeId id = kDone + 1; id < nodes_.size(); ++id) {
            const auto& [variable, lo, hi] = nodes_[id];
            const GridVisit& visit = tour.visit(variable.visit());
            double least = 0, most = 0;
            if (visit.job == &job_) {
                least = most = ownCosts_.at(visit, variable.step);
                const Step satiated = ownCosts_.satiatedAt(visit, variable.step);
                const double shortStay = ownCosts_.unsatiated(job_, variable.step, satiated);
                least += satiated > Step{0} ? std::min(0.0, shortStay - kRounding) : 0;
                most += satiated > Step{0} ? std::max(0.0, shortStay + kRounding) : 0;
            }
            least_[id] = std::min(least_[lo], least + least_[hi]);
            most_[id] = std::max(most_[lo], most + most_[hi]);
        }
        start_ = {plans.root(),
                  account(ownCosts_.spent(job_), ownCosts_.satiatedBefore(tour.visitsOf(job).front())), 0};
    }

    Key start() const { return start_; }

    bool settle(Key& state, NodeId& known) const {
        const auto [paid, satiated] = accounts_[state.b];
        known = kNoPlan;
        if (state.a == kNoPlan) return true;
        if (satiated > Step{0} && state.a != kDone) return false;
        if (paid + least_[state.a] > cap_) return true;
        known = state.a;
        return paid + most_[state.a] <= cap_;
    }

    Branch branch(const Key& state) {
        const auto& [variable, lo, hi] = nodes_[state.a];
        const GridVisit& visit = tour_.visit(variable.visit());
        auto [paid, satiated] = accounts_[state.b];
        if (visit.job == &job_) {
            paid += ownCosts_.at(visit, variable.step) + ownCosts_.unsatiated(job_, variable.step, satiated);
            satiated = ownCosts_.satiatedAt(visit, variable.step);
        }
        return {variable,
                {hi, account(paid, satiated > variable.step ? satiated : Step{0}), 0},
                {lo, state.b, 0}};
    }

private:
    static constexpr double kInfinity = std::numeric_limits<double>::infinity();
    static constexpr double kRounding = 4;  // of a difference between four rounded sums

    std::uint32_t account(double paid, Step satiated) {
        const auto bits = std::bit_cast<std::uint64_t>(paid);
        const Key key{std::uint32_t(bits), std::uint32_t(bits >> 32), std::uint32_t(satiated)};
        std::uint32_t id = known_.find(key);
        if (id == Memo::kMissing) {
            known_.put(key, id = std::uint32_t(accounts_.size()));
            accounts_.emplace_back(paid, satiated);
        }
        return id;
    }

    const std::vector<Node>& nodes_;
    const Tour& tour_;
    const Job& job_;
    OwnCosts ownCosts_;
    double cap_;
    std::vector<double> least_, most_;  // bounds on what the job pays from each node on
    Memo known_;
    std::vector<std::pair<double, Step>> accounts_;
    Key start_;
};

bool inWindow(const Tour& tour, Variable variable) {
    const GridVisit& visit = tour.visit(variable.visit());
    return visit.earliest <= variable.step && variable.step <= visit.latest;
}

// The plans below a node whose first visit is wanted. No other node has the same visits to come as
// these choices, so they are relinked in place and stay unique.
template <class Wanted>
Diagram withFirstVisits(const Diagram& plans, NodeId at, Wanted wanted) {
    std::vector<Node> nodes = plans.nodes();
    NodeId root = at;
    NodeId* link = &root;
    for (; at > kDone; at = nodes[at].lo) {
        if (!wanted(nodes[at].variable)) continue;
        *link = at;
        link = &nodes[at].lo;
    }
    *link = at;
    return {std::move(nodes), root};
}

// Whether a node's visit keeps the reserves of one job's visits that come after it.
class JobReserves {
public:
    JobReserves(const Diagram& plans, const Tour& tour, std::size_t job)
        : tour_(tour), toCome_(plans.nodes().size()), latest_(tour.visits().size(), kNever) {
        const auto own = tour.visitsOf(job);
        const std::size_t all = tour.visits().size();
        for (std::size_t k = own.size(); k-- > 0;)
            for (const GridVisit& visit : tour.visits())
                latest_.push_back(
                    std::min(latest_[latest_.size() - all],
                             own[k].guarded ? tour.grid().latestBefore(visit, own[k]) : kNever));
        for (NodeId id = kDone + 1; id < toCome_.size(); ++id) {
            const Node& node = plans.nodes()[id];
            toCome_[id] = toCome_[node.hi] + (tour.visit(node.variable.visit()).job == own.front().job);
        }
    }

    bool keptBy(const Node& node) const {
        const std::size_t index = tour_.indexOf(node.variable.visit());
        return node.variable.step <= latest_[toCome_[node.hi] * tour_.visits().size() + index];
    }

private:
    const Tour& tour_;
    std::vector<std::uint8_t> toCome_;  // by node, how many of the job's visits its plans make
    std::vector<Step> latest_;          // by that number, and in it by visit
};

}  // namespace

Diagram withinCost(const Diagram& plans, const Tour& tour, std::size_t job, double cap, Work& work) {
    work.spend(std::int64_t(plans.size()) / 2);
    WithinCost rules(plans, tour, job, cap);
    return Builder(plans).unfold(rules, rules.start(), work);
}

Diagram withinWindows(const Diagram& plans, const Tour& tour, std::optional<std::size_t> job) {
    std::optional<JobReserves> reserves;
    if (job && tour.guarded()) reserves.emplace(plans, tour, *job);
    Builder builder;
    std::vector<NodeId> kept{kNoPlan, kDone};
    for (NodeId id = kDone + 1; id < plans.nodes().size(); ++id) {
        const Node& node = plans.nodes()[id];
        const bool allowed = inWindow(tour, node.variable) && (!reserves || reserves->keptBy(node));
        kept.push_back(builder.make(node.variable, kept[node.lo], allowed ? kept[node.hi] : kNoPlan));
    }
    return std::move(builder).finish(kept[plans.root()]);
}

Diagram goingFirstTo(const Diagram& plans, const Tour& tour, Stop stop) {
    return withFirstVisits(plans, plans.root(),
                           [&](Variable first) { return tour.visit(first.visit()).stop == stop; });
}

Diagram reduce(const Diagram& plans, const Plan& driven, const Tour& rest) {
    const std::vector<Node>& nodes = plans.nodes();
    NodeId at = plans.root();
    for (const auto& [visit, time] : driven) {
        const auto made = [&](Variable v) { return v.visit() == visit && rest.grid().time(v.step) == time; };
        while (at > kDone && !made(nodes[at].variable)) at = nodes[at].lo;
        at = nodes[at].hi;
    }
    // If the next visit can be reached in time, so can all after it.
    return withFirstVisits(plans, at, [&](Variable first) { return inWindow(rest, first); });
}

}  // namespace konsai
