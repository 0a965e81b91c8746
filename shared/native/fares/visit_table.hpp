// All the visits of a game by number, with the rules that its exact searches apply to them.
#pragma once

#include "fares/game.hpp"
#include "model/work.hpp"
#include "orders/zone.hpp"

namespace konsai {

struct GapAndMetres {
    Step gap;
    Metres metres;
};

// Who is aboard, and the room that they leave.
class Cabin {
public:
    void fill(const Shift& shift, std::span<const GridVisit> visits, VisitSet dropoffs) {
        room_ = shift.capacity;
        passengers_ = 0;
        for (; dropoffs; dropoffs &= dropoffs - 1) {
            const Job& job = *visits[lowest(dropoffs)].job;
            passengers_ += job.passenger;
            for (std::size_t kind = 0; kind < room_.size(); ++kind) room_[kind] -= job.load[kind];
        }
    }

    bool allows(const GridVisit& visit) const {
        for (std::size_t kind = 0; visit.action == Action::Pickup && kind < room_.size(); ++kind)
            if (visit.job->load[kind] > room_[kind]) return false;
        return !(visit.action == Action::Break && passengers_);
    }

private:
    std::vector<Amount> room_;
    int passengers_ = 0;
};

// A job's visits have successive numbers. Throws OverBudget past 128 visits.
struct VisitTable {
    explicit VisitTable(const Game& game) {
        const Grid& grid = game.grid();
        for (int player = 0; player <= game.players(); ++player)
            for (const GridVisit& visit : game.visitsOf(player)) {
                if (visits.size() == kMaxSetSize) throw OverBudget{};
                const VisitSet bit = setOf(visits.size());
                all |= bit;
                if (visit.first) firsts |= bit;
                if (visit.first && player < game.players()) optional |= bit;
                if (visit.maxLag < kNever) rides |= bit;
                if (visit.minLag > Step{0}) stays |= bit;
                if (visit.action == Action::Dropoff) dropoffs |= bit;
                visits.push_back(visit);
                players.push_back(player);
            }
        settingOff = int(visits.size());
        for (const GridVisit& to : visits) {
            for (const GridVisit& from : visits)
                drives.push_back({grid.gap(from, to), grid.metres(from.stop, to.stop)});
            drives.push_back({Step{0}, grid.metres(grid.shift().stop, to.stop)});
        }
    }

    // By the visit that they start from.
    const GapAndMetres* drivesTo(int visit) const { return &drives[std::size_t(visit) * (settingOff + 1)]; }

    // The last step for a visit that leaves time for each of those `owed` after it.
    Step dueBefore(int visit, VisitSet owed) const {
        Step due = visits[visit].latest;
        for (; owed; owed &= owed - 1)
            due = std::min(due, visits[lowest(owed)].latest - drivesTo(lowest(owed))[visit].gap);
        return due;
    }

    bool ridesCanEnd(const Step* zone, VisitSet open, int last, int width) const {
        for (int row = 1; open; open &= open - 1, ++row)
            if (zone[row * width + 1] + drivesTo(lowest(open))[last].gap > visits[lowest(open)].maxLag)
                return false;
        return true;
    }

    // A stay that will be over before its pickup can be reached is no reason to keep an order.
    void forgetPastStays(std::vector<Step>& zone, VisitSet open, int last, int width) const {
        for (int column = 2; open; open &= open - 1, ++column) {
            const GridVisit& pickup = visits[lowest(open)];
            const Step gap = drivesTo(lowest(open))[last].gap;
            for (Step* row = zone.data(); row != zone.data() + zone.size(); row += width)
                row[column] =
                    std::max(row[column], std::max(row[0] + pickup.earliest, row[1] + gap) - pickup.minLag);
        }
    }

    std::vector<GridVisit> visits;
    std::vector<int> players;
    int settingOff;  // stands for the last visit before any is made
    std::vector<GapAndMetres> drives;
    // `optional` are the players' first visits; `rides` and `stays`, the visits that end one.
    VisitSet all = 0, firsts = 0, optional = 0, rides = 0, stays = 0, dropoffs = 0;
};

}  // namespace konsai
