#include "fares/part_game.hpp"

namespace konsai {
namespace {

constexpr Seconds kWidestNarrow{2 * 3600};
// Adding a wide player takes about this many times the work.
constexpr std::int64_t kWideTimes = 8;

JobPtr copyOfJob(const Game& game, int player) {
    const auto visits = game.visitsOf(player);
    return visits.empty() ? nullptr : std::make_shared<const Job>(*visits[0].job);
}

bool isNarrow(const Game& game, int player) {
    return std::ranges::all_of(game.visitsOf(player), [&](const GridVisit& visit) {
        return visit.latest - visit.earliest <= game.grid().floorSteps(kWidestNarrow);
    });
}

}  // namespace

PartGame::PartGame(const Game& game, const std::vector<int>& members, Work& work) : shapley_(game.players()) {
    std::vector<JobPtr> jobs;
    for (int player : members) jobs.push_back(copyOfJob(game, player));
    const Game part(game.grid(), copyOfJob(game, game.breaks()), jobs, {});
    diagram_ = plannedSubsets(turnsOf(part, work), false, work);
    if (!diagram_.hasEverySubset()) throw OverBudget{};
    const std::vector<double> values = shapleyOfPaths({&diagram_, 1}, false, work).values;
    for (SubsetDiagram::Level& level : diagram_.levels) level.player = members[level.player];
    const double idle = double(length(Subset(game.players()))) / double(members.size());
    for (std::size_t i = 0; i < members.size(); ++i) shapley_[members[i]] = values[i] - idle;
}

Metres PartGame::length(const Subset& subset) const {
    Metres length{0};
    std::int32_t state = 0;
    for (const SubsetDiagram::Level& level : diagram_.levels) {
        const SubsetDiagram::Arc arc = level.states[state][subset[level.player]];
        length += Metres{arc.metres};
        state = arc.state;
    }
    return length;
}

std::vector<PartGame> partGamesOf(const Game& game, Work& work) {
    std::vector<int> members, wide;
    for (int player = 0; player < game.players(); ++player)
        if (!game.visitsOf(player).empty()) (isNarrow(game, player) ? members : wide).push_back(player);
    std::vector<PartGame> parts;
    const auto solve = [&](std::int64_t allowed) {
        Work own{allowed};
        try {
            parts.emplace_back(game, members, own);
        } catch (const OverBudget&) {
            // A control that is missing only leaves the errors larger.
        }
        work.left -= allowed - own.left;
        return allowed - own.left;
    };
    if (members.empty()) return parts;
    const std::int64_t narrowWork = solve(work.left / 2);
    for (std::size_t i = 0; i < wide.size() && !parts.empty() && work.left > kWideTimes * narrowWork; ++i) {
        members.push_back(wide[i]);
        solve(work.left);
        members.pop_back();
    }
    return parts;
}

}  // namespace konsai
