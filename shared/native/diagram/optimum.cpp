// The best plan, by dynamic programming over (node, last stop, open stays). No plan is listed.
#include <limits>
#include <stdexcept>

#include "diagram/operations.hpp"
#include "model/memo.hpp"
#include "model/own_stops.hpp"
#include "model/reserves.hpp"

namespace konsai {
namespace {

// A Cost in less room, since the search is bound by memory. `ties` has the discourtesy, the parcels'
// steps and the risk, from its high bits down. Scarcity is the same in all of a vehicle's plans.
struct Price {
    static constexpr int kParcelsShift = 20, kDiscourtesyShift = 48;

    double objective = 0;
    std::uint64_t ties = 0;
    double own = 0, aboard = 0;

    Price operator+(const Price& p) const {
        return {objective + p.objective, ties + p.ties, own + p.own, aboard + p.aboard};
    }
    auto operator<=>(const Price&) const = default;
};

// Where the vehicle is, and how many passengers could have alighted there but are still aboard.
struct Place {
    static constexpr int kStopBits = 20;

    static std::uint32_t of(Stop stop, int kept) {
        return std::uint32_t(kept) << kStopBits | std::uint32_t(stop);
    }
    static Stop stop(std::uint32_t place) { return Stop(place & ((1u << kStopBits) - 1)); }
    static int kept(std::uint32_t place) { return int(place >> kStopBits); }
};

// A state is (node, the vehicle's Place, the stays that are not yet satiated). With `only`, nothing
// counts but that job's own cost.
class OptimumSearch {
public:
    OptimumSearch(const Diagram& plans, const Tour& tour, const Objective& objective, const Job* only,
                  Work* stays)
        : plans_(plans), nodes_(plans.nodes()), tour_(tour), ownCosts_(tour), ownStops_(tour),
          objective_(objective), only_(only), stayWork_(stays), newestEntry_(nodes_.size(), Memo::kMissing),
          priceAt_(tour.visits().size()) {
        if (only) objective_ = {0, false, true, false};
        courteous_ = objective_.manners && ownStops_.matter();
        entries_.reserve(2 * nodes_.size());
        entries_.push_back({{std::numeric_limits<double>::infinity(), 0, 0, 0}, {}, 0, 0, 0});
        for (std::size_t i = 0; i < priceAt_.size(); ++i) {
            const GridVisit& visit = tour.visits()[i];
            const double base = ownCosts_.at(visit, Step{0});
            priceAt_[i] = {base, ownCosts_.at(visit, Step{1}) - base};
            risky_ |= !only && visit.asked().reserve.rate > 0;
        }
    }

    Plan run() {
        int aboard = 0;
        std::uint32_t stays = 0;
        for (auto i = std::int32_t(tour_.visits().size()); i-- > 0;) {
            const GridVisit& visit = tour_.visits()[i];
            aboard -= visit.boards();
            const Step satiated =
                visit.first && stayWork_ && counts(visit) ? ownCosts_.satiatedBefore(visit) : Step{0};
            if (satiated > Step{0}) stays = stays_.push(stays, i, satiated);
        }
        Plan plan;
        const std::uint32_t place =
            Place::of(tour_.grid().shift().stop, courteous_ ? ownStops_.keptAtStart() : 0);
        std::uint32_t entry = solve({plans_.root(), place, stays}, aboard);
        for (; entries_[entry].chosen; entry = entries_[entry].rest) {
            const Variable& variable = nodes_[entries_[entry].chosen].variable;
            plan.emplace_back(variable.visit(), tour_.grid().time(variable.step));
        }
        return plan;
    }

private:
    struct Entry {
        Price cost;
        Key state;
        NodeId chosen;        // the next visit of the best plan from here
        std::uint32_t rest;   // the entry that follows it
        std::uint32_t older;  // another entry for the same node
    };
    struct Frame {
        Key state;
        int aboard;
        Price cost;
        std::uint32_t taken;
    };

    bool counts(const GridVisit& visit) const { return !only_ || visit.job == only_; }

    // Few stops precede any one node, so a short list for each node beats a hash table.
    std::uint32_t find(const Key& state) const {
        if (state.a == kNoPlan) return 0;
        if (state.c) return withStays_.find(state);
        std::uint32_t entry = newestEntry_[state.a];
        while (entry != Memo::kMissing && entries_[entry].state.b != state.b) entry = entries_[entry].older;
        return entry;
    }

    std::uint32_t keep(const Key& state, const Price& cost, NodeId chosen, std::uint32_t rest) {
        const auto entry = std::uint32_t(entries_.size());
        entries_.push_back({cost, state, chosen, rest, newestEntry_[state.a]});
        if (state.c)
            withStays_.put(state, entry);
        else
            newestEntry_[state.a] = entry;
        return entry;
    }

    double drive(std::uint32_t from, Stop to, int aboard) const {
        return objective_.perMetre *
               double(tour_.grid().metres(Place::stop(from), to) * (1 + objective_.riders * aboard));
    }

    // Prices the node's visit, and moves `state` and `aboard` past it.
    Price take(Key& state, int& aboard) {
        const Node& node = nodes_[state.a];
        const Step step = node.variable.step;
        const auto index = std::int32_t(tour_.indexOf(node.variable.visit()));
        const GridVisit& visit = tour_.visits()[index];
        double own = 0;
        if (counts(visit))
            own = visit.job->rates.discount == 1 ? priceAt_[index].first + priceAt_[index].second * raw(step)
                                                 : ownCosts_.at(visit, step);
        const Step satiated =
            !visit.last && stayWork_ && counts(visit) ? ownCosts_.satiatedAt(visit, step) : Step{0};
        if (state.c || satiated > Step{0}) {
            stayWork_->spend();
            open_.clear();
            for (std::uint32_t list = state.c; list; list = stays_[list].tail) {
                const StepLists::Cell& stay = stays_[list];
                if (stay.name == index)
                    own += ownCosts_.unsatiated(*visit.job, step, stay.value);
                else if (stay.value > step)
                    open_.push_back(stay);
            }
            state.c = stays_.of(open_, satiated > Step{0} ? index + 1 : -1, satiated);
        }
        std::uint64_t ties = risky_ ? riskAt(tour_.grid(), visit, step) : 0;
        if (objective_.manners && visit.delivers()) ties += std::uint64_t(step) << Price::kParcelsShift;
        int kept = Place::kept(state.b);
        if (courteous_)
            ties += std::uint64_t(ownStops_.visit(index, step, Place::stop(state.b), kept))
                    << Price::kDiscourtesyShift;
        const Price cost{drive(state.b, visit.stop, aboard) + objective_.ownCosts * own, ties, own,
                         -double(visit.boards()) * raw(step)};
        state = {node.hi, Place::of(visit.stop, kept), state.c};
        aboard += visit.boards();
        return cost;
    }

    std::uint32_t solve(Key state, int aboard) {
        std::vector<Frame> stack;
        while (true) {
            std::uint32_t entry;
            while ((entry = find(state)) == Memo::kMissing) {
                if (state.a == kDone) {
                    entry = keep(state, {drive(state.b, tour_.grid().shift().endStop, 0), 0, 0, 0}, 0, 0);
                    break;
                }
                stack.push_back({state, aboard, {}, Memo::kMissing});
                stack.back().cost = take(state, aboard);
            }
            for (; !stack.empty() && stack.back().taken != Memo::kMissing; stack.pop_back()) {
                const Frame& frame = stack.back();
                const Price taking = frame.cost + entries_[frame.taken].cost;
                const Entry other = entries_[entry];
                entry = other.cost < taking ? keep(frame.state, other.cost, other.chosen, other.rest)
                                            : keep(frame.state, taking, frame.state.a, frame.taken);
            }
            if (stack.empty()) return entry;
            Frame& frame = stack.back();
            frame.taken = entry;
            if (courteous_) ownStops_.undo(tour_.indexOf(nodes_[frame.state.a].variable.visit()));
            state = {nodes_[frame.state.a].lo, frame.state.b, frame.state.c};
            aboard = frame.aboard;
        }
    }

    const Diagram& plans_;
    const std::vector<Node>& nodes_;
    const Tour& tour_;
    OwnCosts ownCosts_;
    OwnStops ownStops_;
    Objective objective_;
    bool courteous_ = false, risky_ = false;
    const Job* only_;
    Work* stayWork_;  // null: every stay is priced as if it reached satiation
    std::vector<Entry> entries_;
    std::vector<std::uint32_t> newestEntry_;
    std::vector<std::pair<double, double>> priceAt_;  // undiscounted: at step 0, and for each step
    Memo withStays_;
    StepLists stays_;
    std::vector<StepLists::Cell> open_;
};

}  // namespace

Optimum optimum(const Diagram& plans, const Tour& tour, const Objective& objective,
                std::optional<std::size_t> job, Work work) {
    if (plans.empty()) throw std::invalid_argument("the diagram has no plan");
    const Job* only = job ? tour.visitsOf(*job).front().job : nullptr;
    try {
        return {OptimumSearch(plans, tour, objective, only, &work).run(), true};
    } catch (const OverBudget&) {
        return {OptimumSearch(plans, tour, objective, only, nullptr).run(), false};
    }
}

}  // namespace konsai
