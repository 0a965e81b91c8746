// The order driven is followed as far as its players have had their turns. A state is where that
// has got to, who is in and has visits further on, and which futures have a plan after all.
#include "fares/prospects.hpp"
#include "fares/subset_diagram.hpp"

namespace konsai {
namespace {

constexpr std::int64_t kWorkPerDrivenArc = 40;
// The outlooks in which no future has a plan, and in which all have.
constexpr std::int32_t kHopeless = 0, kSafe = 1;

// States with plans for the same futures have the same outlook. For each level, its outlooks as
// rows of the next level's, with the player out and in; and the first state's outlook.
std::pair<std::vector<RowTable>, std::int32_t> outlooksOf(const SubsetDiagram& planned) {
    std::vector<RowTable> outlooks(planned.levels.size());
    std::vector<std::int32_t> ofState{kSafe};
    for (std::size_t level = outlooks.size(); level-- > 0;) {
        for (std::int32_t settled : {kHopeless, kSafe})
            outlooks[level].numberOf(std::array{settled, settled});
        const std::vector<std::int32_t> ofNext = std::exchange(ofState, {});
        const auto after = [&](SubsetDiagram::Arc arc) {
            return arc.state == kNoRow ? kHopeless : ofNext[arc.state];
        };
        for (const auto& [out, in] : planned.levels[level].states)
            ofState.push_back(outlooks[level].numberOf(std::array{after(out), after(in)}));
    }
    return {std::move(outlooks), ofState[0]};
}

// A state's row: these, and then the players that are in and have visits further on.
enum DrivenField { kOutlook, kHere, kAboard, kAhead };

// Drives the visits, and returns their length.
std::int64_t driveOn(const Grid& grid, std::span<const GameVisit> visits, bool riders,
                     std::vector<std::int32_t>& row) {
    std::int64_t metres = 0;
    for (const GameVisit& visit : visits) {
        if (visit.player != kEveryone &&
            std::find(row.begin() + kAhead, row.end(), visit.player) == row.end())
            continue;
        metres += raw(grid.metres(row[kHere], visit.stop)) * (1 + riders * std::max(row[kAboard], 0));
        row[kHere] = visit.stop;
        row[kAboard] += visit.boards;
    }
    return metres;
}

}  // namespace

SubsetDiagram unplannedSubsets(const Game& game, const SubsetDiagram& planned, bool riders, Work& work) {
    const Grid& grid = game.grid();
    const auto [outlooks, first] = outlooksOf(planned);
    std::span<const GameVisit> ahead = game.driven().visits();
    Subset decided(game.players());
    SubsetDiagram diagram;
    RowTable next;
    std::vector<std::int32_t> row{first, grid.shift().stop, 0};
    next.numberOf(row);
    for (std::size_t turn = 0; turn < outlooks.size(); ++turn) {
        const int player = planned.levels[turn].player;
        decided[player] = true;
        const auto isDecided = [&](const GameVisit& visit) {
            return visit.player == kEveryone || decided[visit.player];
        };
        const std::span<const GameVisit> now(ahead.begin(), std::ranges::find_if_not(ahead, isDecided));
        ahead = ahead.subspan(now.size());
        Subset done(game.players(), true);
        for (const GameVisit& visit : ahead)
            if (visit.player != kEveryone) done[visit.player] = false;

        const RowTable states = std::exchange(next, {});
        SubsetDiagram::Level level{player, {}};
        level.states.resize(states.size());
        for (std::int32_t state = 0; state < states.size(); ++state)
            for (bool in : {false, true}) {
                row.assign(states[state].begin(), states[state].end());
                work.spend(kWorkPerDrivenArc + std::int64_t(row.size() + now.size()));
                row[kOutlook] = outlooks[turn][row[kOutlook]][in];
                if (row[kOutlook] == kSafe) continue;
                if (in) row.push_back(player);
                std::int64_t metres = driveOn(grid, now, riders, row);
                row.erase(
                    std::remove_if(row.begin() + kAhead, row.end(), [&](int each) { return done[each]; }),
                    row.end());
                if (turn + 1 == outlooks.size())
                    metres += raw(grid.metres(row[kHere], grid.shift().endStop)), row.clear();
                if (metres >= kTooLong) throw OverBudget{};
                level.states[state][in] = {next.numberOf(row), std::int32_t(metres)};
            }
        diagram.levels.push_back(std::move(level));
    }
    return diagram;
}

}  // namespace konsai
