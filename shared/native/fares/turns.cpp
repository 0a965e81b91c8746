#include "fares/turns.hpp"

#include <cstring>
#include <numeric>

#include "fares/visit_table.hpp"

namespace konsai {
namespace {

constexpr std::int64_t kWorkPerFork = 30, kWorkPerMove = 12;
constexpr std::int64_t kMostTurnBytes = 48 << 20;
// While this many of the players so far may still be waiting, turns get no cheaper.
constexpr int kCrowd = 3;

// All that the future can tell of a partial route.
struct OpenRoute {
    VisitSet owed;  // the next visit of each job that is in
    std::int32_t last;
    std::vector<Step> zone;

    static constexpr std::size_t kHead = 5;

    void write(std::vector<std::int32_t>& row) const {
        row.resize(kHead + zone.size());
        std::memcpy(row.data(), &owed, sizeof owed);
        row[kHead - 1] = last;
        std::memcpy(&row[kHead], zone.data(), zone.size() * sizeof(Step));
    }
    void read(RowTable::Row row) {
        std::memcpy(&owed, row.data(), sizeof owed);
        last = row[kHead - 1];
        zone.resize(row.size() - kHead);
        std::memcpy(zone.data(), &row[kHead], zone.size() * sizeof(Step));
    }
};

class TurnTaker {
public:
    TurnTaker(const Game& game, Work& work)
        : game_(game), table_(game), work_(work), byTime_(table_.visits.size()),
          path_(table_.visits.size() + 1), cabins_(path_.size()) {
        std::iota(byTime_.begin(), byTime_.end(), 0);
        std::ranges::stable_sort(byTime_, {}, [&](int visit) { return table_.visits[visit].earliest; });
    }

    Turns run() {
        Turns all;
        OpenRoute{table_.firsts & ~table_.optional, table_.settingOff, {Step{0}, Step{0}}}.write(row_);
        waiting_.numberOf(row_);
        for (int player = 0; player < game_.players(); ++player)
            if (game_.visitsOf(player).empty()) all.turns.push_back(take(player, 0, 0));
        for (int visit : byTime_)
            if (table_.optional & setOf(visit))
                all.turns.push_back(take(table_.players[visit], setOf(visit), release(visit)));
        const Shift& shift = game_.grid().shift();
        for (std::int32_t route = 0; route < waiting_.size(); ++route) {
            path_[0].read(waiting_[route]);
            const int last = path_[0].last;
            const Stop stop = last == table_.settingOff ? shift.stop : table_.visits[last].stop;
            all.home.push_back(game_.grid().metres(stop, shift.endStop));
        }
        return all;
    }

private:
    // Releases the visits up to the next player's first, and returns them.
    VisitSet release(int first) {
        const VisitSet others = table_.optional & ~setOf(first);
        VisitSet fresh = 0;
        for (; unreleased_ < byTime_.size() && !(others & setOf(byTime_[unreleased_])); ++unreleased_)
            fresh |= setOf(byTime_[unreleased_]);
        released_ |= fresh;
        return fresh;
    }

    int crowdedTurnsAhead() const {
        int turns = 0;
        for (VisitSet later = table_.optional & ~released_; later; later &= later - 1) {
            int waiting = 0;
            for (VisitSet set = released_ & table_.optional; set; set &= set - 1)
                waiting += table_.visits[lowest(set)].latest >= table_.visits[lowest(later)].earliest;
            turns += waiting >= kCrowd;
        }
        return turns;
    }

    // `first` is empty for a player that cannot be served.
    Turn take(int player, VisitSet first, VisitSet fresh) {
        turn_ = {player, {}, {}, {}};
        const RowTable waited = std::exchange(waiting_, {});
        seen_ = {};
        forksSeen_.clear();
        // Giving up now is cheaper than finding that the turns to come cannot be paid for.
        const std::int64_t reserved = work_.left - work_.left / (1 + crowdedTurnsAhead());
        for (std::int32_t route = 0; route < waited.size(); ++route) {
            if (work_.left < reserved) throw OverBudget{};
            path_[0].read(waited[route]);
            // A visit that was released before has been tried as this route's next already.
            const std::int32_t out = fork(0, fresh);
            path_[0].owed |= first;
            turn_.starts.push_back({out, first ? fork(0, fresh) : kNoRow});
        }
        return std::move(turn_);
    }

    // Of the route at this depth of the path; kNoRow if it leads nowhere.
    std::int32_t fork(std::size_t depth, VisitSet allowed) {
        const OpenRoute& route = path_[depth];
        work_.spend(kWorkPerFork + std::int64_t(route.zone.size()));
        const VisitSet aboard = route.owed & table_.dropoffs;
        cabins_[depth].fill(game_.grid().shift(), table_.visits, aboard);
        const std::size_t mine = found_.size();
        for (VisitSet set = route.owed & allowed; set; set &= set - 1) {
            const int visit = lowest(set);
            if (!cabins_[depth].allows(table_.visits[visit]) || !extend(route, visit, path_[depth + 1]))
                continue;
            const std::int32_t next = knownFork(depth + 1);
            const auto metres = std::int32_t(table_.drivesTo(visit)[route.last].metres);
            if (next != kNoRow) found_.push_back({next, metres, sizeOf(aboard)});
        }
        const std::int32_t waits = wait(route, cabins_[depth]);
        if (waits == kNoRow && found_.size() == mine) return kNoRow;
        bytes_.spend(std::int64_t(sizeof(Turn::Fork) + (found_.size() - mine) * sizeof(Turn::Move)));
        turn_.moves.insert(turn_.moves.end(), found_.begin() + std::ptrdiff_t(mine), found_.end());
        found_.resize(mine);
        turn_.forks.push_back({waits, std::uint32_t(turn_.moves.size())});
        return std::int32_t(turn_.forks.size()) - 1;
    }

    std::int32_t knownFork(std::size_t depth) {
        path_[depth].write(row_);
        const auto number = std::size_t(seen_.numberOf(row_));
        if (number == forksSeen_.size()) {
            forksSeen_.push_back(kNoRow);
            const std::int32_t made = fork(depth, released_);
            forksSeen_[number] = made;
        }
        return forksSeen_[number];
    }

    bool extend(const OpenRoute& route, int visit, OpenRoute& next) {
        next.owed = route.owed & ~setOf(visit);
        if (!table_.visits[visit].last) next.owed |= setOf(visit + 1);
        next.last = visit;
        const Step gap = table_.drivesTo(visit)[route.last].gap, due = table_.dueBefore(visit, next.owed);
        work_.spend(1 + sizeOf(next.owed) / 2);
        if (std::max(route.zone[1] + gap, table_.visits[visit].earliest) > due) return false;
        work_.spend(kWorkPerMove + std::int64_t(route.zone.size()));
        const Zone shape = zoneOf(next);
        if (!zoneOf(route).extend(table_.visits, visit, gap, next.zone, due) ||
            !table_.ridesCanEnd(next.zone.data(), shape.rides, visit, shape.columns()))
            return false;
        table_.forgetPastStays(next.zone, shape.stays, visit, shape.columns());
        return true;
    }

    // The route's number in the next turn, if it is whole or an unreleased visit can come next.
    std::int32_t wait(const OpenRoute& route, const Cabin& cabin) {
        const Zone zone = zoneOf(route);
        const int rows = zone.rows(), width = zone.columns();
        Step deadline = kNever;
        for (VisitSet set = route.owed; set; set &= set - 1)
            deadline = std::min(deadline, table_.visits[lowest(set)].latest);
        // Being ready before any next visit can start is worth nothing, and forgetting it merges routes.
        Step ready = kNever;
        for (std::size_t i = unreleased_; i < byTime_.size(); ++i) {
            const int next = byTime_[i];
            const GridVisit& visit = table_.visits[next];
            if (visit.earliest > deadline) break;
            if (!((route.owed | table_.optional) & setOf(next))) continue;
            const Step leave = visit.earliest - table_.drivesTo(next)[route.last].gap;
            work_.spend();
            if (leave < ready && cabin.allows(visit) && canComeNext(route, next)) ready = leave;
            if (ready <= route.zone[1]) break;
        }
        if (ready == kNever && route.owed) return kNoRow;
        route.write(row_);
        for (int row = 0; row < rows; ++row) {
            std::int32_t* entry = &row_[OpenRoute::kHead + std::size_t(row * width)];
            entry[1] = std::max(entry[1], entry[0] + raw(ready));
        }
        return waiting_.numberOf(row_);
    }

    // False only where it plainly cannot.
    bool canComeNext(const OpenRoute& route, int next) const {
        const Step gap = table_.drivesTo(next)[route.last].gap, earliest = table_.visits[next].earliest;
        const auto startAfter = [&](const Step* row) { return std::max(row[0] + earliest, row[1] + gap); };
        const Step* row = route.zone.data();
        work_.spend(sizeOf(route.owed));
        if (startAfter(row) > table_.dueBefore(next, route.owed & ~setOf(next))) return false;
        const Zone zone = zoneOf(route);
        for (VisitSet set = zone.rides; set; set &= set - 1) {
            const int dropoff = lowest(set);
            const Step onward = dropoff == next ? Step{0} : table_.drivesTo(dropoff)[next].gap;
            if (startAfter(row += zone.columns()) + onward > table_.visits[dropoff].maxLag) return false;
        }
        return true;
    }

    Zone zoneOf(const OpenRoute& route) const {
        return {route.zone.data(), route.owed & table_.rides, route.owed & table_.stays};
    }

    const Game& game_;
    const VisitTable table_;
    Work& work_;
    Work bytes_{kMostTurnBytes};
    std::vector<int> byTime_;
    std::size_t unreleased_ = 0;  // the first such place in `byTime_`
    VisitSet released_ = 0;

    Turn turn_;
    RowTable waiting_, seen_;
    std::vector<std::int32_t> forksSeen_;
    std::vector<OpenRoute> path_;  // a route that waited, and each visit added to it
    std::vector<Cabin> cabins_;    // along the path
    std::vector<Turn::Move> found_;
    std::vector<std::int32_t> row_;
};

}  // namespace

Turns turnsOf(const Game& game, Work& work) { return TurnTaker(game, work).run(); }

}  // namespace konsai
