// Partial orders grow one visit at a time, as in bestOrder, but no player has to be served. An
// order is thus shared by every subset that it could begin, and each time that it leaves nobody
// half served it is a whole plan for the players so far.
#include "fares/lattice.hpp"

#include "fares/layer.hpp"
#include "fares/visit_table.hpp"

namespace konsai {
namespace {

// One unit of work extends a partial order that has no ride or stay open. Whatever is
// stored is paid for, so the work bounds memory too.
constexpr std::int64_t kWorkPerState = 12, kWorkPerZone = 6;
// A length and a step in one number, which orders by both. 128 drives of 17 riders take 43 bits.
constexpr int kStepBits = 19;
constexpr Step kNoStep{1 << kStepBits};
constexpr std::int64_t kNoKey = std::numeric_limits<std::int64_t>::max();
constexpr std::size_t kMostBytesPerLayer = 96 << 20;

class LatticeSearch {
public:
    LatticeSearch(const Game& game, bool riders, Work& work)
        : grid_(game.grid()), table_(game), riders_(riders), work_(work) {
        if (game.players() > kMaxLatticePlayers) throw OverBudget{};
        for (const GridVisit& visit : table_.visits)
            if (visit.latest >= kNoStep) throw OverBudget{};
        least_.assign(std::size_t{1} << game.players(), kUnservable);
    }

    std::vector<Metres> run() {
        Layer layer;
        front_.reset(2);
        const Step start[] = {Step{0}, Step{0}};
        front_.add(Metres{0}, start);
        next_.add(0, table_.settingOff, front_);
        while (!next_.states().empty()) {
            std::swap(layer, next_);
            next_.clear();
            for (const Layer::State& state : layer.states()) {
                layer.gather(state, partials_);
                expand(state.made);
                if (next_.bytes() > kMostBytesPerLayer) throw OverBudget{};
            }
        }
        return std::move(least_);
    }

private:
    VisitSet nextAfter(VisitSet made) const { return (made << 1 | table_.firsts) & ~made & table_.all; }

    void expand(VisitSet made) {
        const VisitSet next = nextAfter(made);
        if (!(next & ~table_.optional)) finish(made);
        cabin_.fill(grid_.shift(), table_.visits, next & table_.dropoffs);
        Step now = kNever;
        for (const PartialOrder& partial : partials_) now = std::min(now, partial.zone[1]);
        work_.spend(kWorkPerState);
        for (VisitSet set = next; set; set &= set - 1) {
            const GridVisit& visit = table_.visits[lowest(set)];
            if (visit.latest >= now && cabin_.allows(visit)) extend(made, lowest(set));
        }
    }

    void finish(VisitSet made) {
        std::size_t subset = 0;
        for (VisitSet set = made & table_.optional; set; set &= set - 1)
            subset |= std::size_t{1} << table_.players[lowest(set)];
        if (!subset) return;
        for (const PartialOrder& partial : partials_)
            least_[subset] = std::min(
                least_[subset],
                partial.length + grid_.metres(table_.visits[partial.last].stop, grid_.shift().endStop));
    }

    // Every order with these visits and this last one extends the state `made`, so they can all be
    // compared here, and no later one joins their front.
    void extend(VisitSet made, int index) {
        const GridVisit& visit = table_.visits[index];
        const VisitSet before = nextAfter(made), after = nextAfter(made | setOf(index));
        const Step due = table_.dueBefore(index, after & ~table_.optional);
        if (visit.earliest > due) return;

        const int weight = 1 + riders_ * sizeOf(before & table_.dropoffs);
        std::int64_t spent = kWorkPerState + std::int64_t(partials_.size());
        spent += (before | after) & (table_.rides | table_.stays)
                     ? extendZones(index, due, weight, before, after)
                     : extendTimes(index, due, weight);
        if (!front_.empty()) spent += kWorkPerState + next_.add(made | setOf(index), index, front_);
        work_.spend(spent);
    }

    // With no ride or stay open, a zone is one time, and the shortest order mostly beats all others.
    std::int64_t extendTimes(int index, Step due, int weight) {
        const GapAndMetres* drives = table_.drivesTo(index);
        const Step earliest = table_.visits[index].earliest;
        const auto stepOf = [&](const PartialOrder& partial) {
            return std::max(earliest, partial.zone[1] + drives[partial.last].gap);
        };
        const auto lengthOf = [&](const PartialOrder& partial) {
            return partial.length + drives[partial.last].metres * weight;
        };
        front_.reset(2);
        std::int64_t spent = 0;
        // Each pass takes the shortest of the orders that are sooner than the one taken before.
        for (Step soonest{0}; soonest <= due; spent += std::int64_t(partials_.size()) / 2) {
            std::int64_t least = kNoKey;
            soonest = kNoStep;
            for (const PartialOrder& partial : partials_) {
                const Step step = stepOf(partial);
                soonest = std::min(soonest, step);
                least =
                    std::min(least, step > due ? kNoKey : raw(lengthOf(partial)) << kStepBits | raw(step));
            }
            if (least == kNoKey) break;
            const Step zone[] = {Step{0}, Step(least & ((1 << kStepBits) - 1))};
            front_.add(Metres{least >> kStepBits}, zone);
            due = zone[1] - Step{1};
        }
        return spent;
    }

    std::int64_t extendZones(int index, Step due, int weight, VisitSet before, VisitSet after) {
        const Zone shape{nullptr, after & table_.rides, after & table_.stays};
        const int width = shape.columns(), size = shape.rows() * width;
        front_.reset(size);
        std::int64_t spent = 0;
        for (const PartialOrder& partial : partials_) {
            const GapAndMetres& drive = table_.drivesTo(index)[partial.last];
            if (partial.zone[1] + drive.gap > due) continue;
            spent += kWorkPerZone + size / 2;
            if (!Zone{partial.zone, before & table_.rides, before & table_.stays}.extend(table_.visits, index,
                                                                                         drive.gap, zone_))
                continue;
            if (zone_[1] > due || !table_.ridesCanEnd(zone_.data(), shape.rides, index, width)) continue;
            table_.forgetPastStays(zone_, shape.stays, index, width);
            spent += front_.offer(partial.length + drive.metres * weight, zone_.data()) / 2;
        }
        return spent;
    }

    const Grid& grid_;
    const VisitTable table_;
    bool riders_;
    Work& work_;
    std::vector<Metres> least_;
    Layer next_;
    Front front_;
    std::vector<PartialOrder> partials_;
    std::vector<Step> zone_;
    Cabin cabin_;
};

}  // namespace

std::vector<Metres> leastLengths(const Game& game, bool riders, Work& work) {
    return LatticeSearch(game, riders, work).run();
}

}  // namespace konsai
