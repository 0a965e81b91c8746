#include "fares/game.hpp"

#include <stdexcept>

namespace konsai {

Game::Game(Grid grid, const JobPtr& breaks, const std::vector<JobPtr>& players, std::vector<GameVisit> driven)
    : grid_(std::move(grid)), jobs_(players.size() + 1), visits_(jobs_.size()),
      driven_(grid_, int(players.size()), std::move(driven)) {
    if (players.empty()) throw std::invalid_argument("a game needs a player");
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
        const bool player = i < players.size();
        const JobPtr& job = player ? players[i] : breaks;
        if (!job) continue;
        if (job->isRequest() != player || !job->done.empty())
            throw std::invalid_argument("players are whole requests, and breaks are breaks");
        grid_.check(jobs_[i] = *job);
        if (grid_.place(jobs_[i], visits_[i])) continue;
        // A vehicle that cannot take its breaks has no feasible plan for anyone.
        for (std::size_t j = player ? i : 0; j <= i; ++j) visits_[j].clear();
    }
}

OrderGame Game::orderOf(std::span<const GridVisit* const> visits) const {
    std::vector<GameVisit> kept;
    for (const GridVisit* visit : visits)
        kept.push_back({visit->stop, visit->boards() ? playerOf(*visit) : kEveryone, visit->boards()});
    return OrderGame(grid_, players(), std::move(kept));
}

}  // namespace konsai
