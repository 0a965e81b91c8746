// Partial orders grow one visit at a time, as in bestOrder, but no player has to be served. An
// order is thus shared by every subset that it could begin, and each time that it leaves nobody
// half served it is a whole plan for the players so far.
#include "fares/lattice.hpp"

#include "fares/layer.hpp"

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
        : grid_(game.grid()), riders_(riders), work_(work) {
        if (game.players() > kMaxLatticePlayers) throw OverBudget{};
        for (int player = 0; player <= game.players(); ++player)
            for (const GridVisit& visit : game.visitsOf(player)) {
                if (visits_.size() == kMaxSetSize || visit.latest >= kNoStep) throw OverBudget{};
                const VisitSet bit = setOf(visits_.size());
                all_ |= bit;
                if (visit.first) firsts_ |= bit;
                if (visit.first && player < game.players()) optional_ |= bit;
                if (visit.maxLag < kNever) rides_ |= bit;
                if (visit.minLag > Step{0}) stays_ |= bit;
                if (visit.action == Action::Dropoff) dropoffs_ |= bit;
                visits_.push_back(visit);
                players_.push_back(player);
            }
        settingOff_ = int(visits_.size());
        for (const GridVisit& to : visits_) {
            for (const GridVisit& from : visits_)
                drives_.push_back({grid_.gap(from, to), grid_.metres(from.stop, to.stop)});
            drives_.push_back({Step{0}, grid_.metres(grid_.shift().stop, to.stop)});
        }
        least_.assign(std::size_t{1} << game.players(), kUnservable);
    }

    std::vector<Metres> run() {
        Layer layer;
        front_.reset(2);
        const Step start[] = {Step{0}, Step{0}};
        front_.add(Metres{0}, start);
        next_.add(0, settingOff_, front_);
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
    struct GapAndMetres {
        Step gap;
        Metres metres;
    };

    const GapAndMetres* drivesTo(int visit) const { return &drives_[std::size_t(visit) * (settingOff_ + 1)]; }
    VisitSet nextAfter(VisitSet made) const { return (made << 1 | firsts_) & ~made & all_; }

    void expand(VisitSet made) {
        const VisitSet next = nextAfter(made);
        if (!(next & ~optional_)) finish(made);
        room_ = grid_.shift().capacity;
        int passengers = 0;
        for (VisitSet aboard = next & dropoffs_; aboard; aboard &= aboard - 1) {
            const Job& job = *visits_[lowest(aboard)].job;
            passengers += job.passenger;
            for (std::size_t kind = 0; kind < room_.size(); ++kind) room_[kind] -= job.load[kind];
        }
        Step now = kNever;
        for (const PartialOrder& partial : partials_) now = std::min(now, partial.zone[1]);
        work_.spend(kWorkPerState);
        for (VisitSet set = next; set; set &= set - 1) {
            const GridVisit& visit = visits_[lowest(set)];
            if (visit.latest >= now && !(visit.action == Action::Break && passengers) && hasRoom(visit))
                extend(made, lowest(set));
        }
    }

    void finish(VisitSet made) {
        std::size_t subset = 0;
        for (VisitSet set = made & optional_; set; set &= set - 1)
            subset |= std::size_t{1} << players_[lowest(set)];
        if (!subset) return;
        for (const PartialOrder& partial : partials_)
            least_[subset] =
                std::min(least_[subset],
                         partial.length + grid_.metres(visits_[partial.last].stop, grid_.shift().endStop));
    }

    bool hasRoom(const GridVisit& visit) const {
        for (std::size_t kind = 0; visit.action == Action::Pickup && kind < room_.size(); ++kind)
            if (visit.job->load[kind] > room_[kind]) return false;
        return true;
    }

    // Every order with these visits and this last one extends the state `made`, so they can all be
    // compared here, and no later one joins their front.
    void extend(VisitSet made, int index) {
        const GridVisit& visit = visits_[index];
        const VisitSet before = nextAfter(made), after = nextAfter(made | setOf(index));
        Step due = visit.latest;
        for (VisitSet owed = after & ~optional_; owed; owed &= owed - 1)
            due = std::min(due, visits_[lowest(owed)].latest - drivesTo(lowest(owed))[index].gap);
        if (visit.earliest > due) return;

        const int weight = 1 + riders_ * sizeOf(before & dropoffs_);
        std::int64_t spent = kWorkPerState + std::int64_t(partials_.size());
        spent += (before | after) & (rides_ | stays_) ? extendZones(index, due, weight, before, after)
                                                      : extendTimes(index, due, weight);
        if (!front_.empty()) spent += kWorkPerState + next_.add(made | setOf(index), index, front_);
        work_.spend(spent);
    }

    // With no ride or stay open, a zone is one time, and the shortest order mostly beats all others.
    std::int64_t extendTimes(int index, Step due, int weight) {
        const GapAndMetres* drives = drivesTo(index);
        const Step earliest = visits_[index].earliest;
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
        const Zone shape{nullptr, after & rides_, after & stays_};
        const int width = shape.columns(), size = shape.rows() * width;
        front_.reset(size);
        std::int64_t spent = 0;
        for (const PartialOrder& partial : partials_) {
            const GapAndMetres& drive = drivesTo(index)[partial.last];
            if (partial.zone[1] + drive.gap > due) continue;
            spent += kWorkPerZone + size / 2;
            if (!Zone{partial.zone, before & rides_, before & stays_}.extend(visits_, index, drive.gap,
                                                                             zone_))
                continue;
            if (zone_[1] > due || !ridesCanEnd(shape.rides, index, width)) continue;
            forgetPastStays(shape.stays, index, width);
            spent += front_.offer(partial.length + drive.metres * weight, zone_.data()) / 2;
        }
        return spent;
    }

    // A stay that will be over before its pickup can be reached is no reason to keep an order.
    void forgetPastStays(VisitSet stays, int last, int width) {
        for (int column = 2; stays; stays &= stays - 1, ++column) {
            const GridVisit& pickup = visits_[lowest(stays)];
            const Step gap = drivesTo(lowest(stays))[last].gap;
            for (Step* row = zone_.data(); row != zone_.data() + zone_.size(); row += width)
                row[column] =
                    std::max(row[column], std::max(row[0] + pickup.earliest, row[1] + gap) - pickup.minLag);
        }
    }

    bool ridesCanEnd(VisitSet rides, int last, int width) const {
        for (int row = 1; rides; rides &= rides - 1, ++row)
            if (zone_[row * width + 1] + drivesTo(lowest(rides))[last].gap > visits_[lowest(rides)].maxLag)
                return false;
        return true;
    }

    const Grid& grid_;
    bool riders_;
    Work& work_;
    std::vector<GridVisit> visits_;
    std::vector<int> players_;
    int settingOff_;  // stands for the last visit before any is made
    std::vector<GapAndMetres> drives_;
    VisitSet all_ = 0, firsts_ = 0, optional_ = 0, rides_ = 0, stays_ = 0, dropoffs_ = 0;
    std::vector<Metres> least_;
    Layer next_;
    Front front_;
    std::vector<PartialOrder> partials_;
    std::vector<Step> zone_;
    std::vector<Amount> room_;
};

}  // namespace

std::vector<Metres> leastLengths(const Game& game, bool riders, Work& work) {
    return LatticeSearch(game, riders, work).run();
}

}  // namespace konsai
