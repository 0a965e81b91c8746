#include "fares/order_game.hpp"

#include <stdexcept>

namespace konsai {

OrderGame::OrderGame(const Grid& grid, int players, std::vector<GameVisit> visits)
    : grid_(&grid), players_(players), visits_(std::move(visits)) {
    for (const GameVisit& visit : visits_) {
        grid.roads()->check(visit.stop);
        if (visit.player < kEveryone || visit.player >= players || visit.boards < -1 || visit.boards > 1)
            throw std::invalid_argument("a driven visit has no such player or action");
    }
}

Metres OrderGame::length(const Subset& subset, bool riders) const {
    Stop here = grid_->shift().stop;
    Metres length{0};
    int aboard = 0;
    for (const GameVisit& visit : visits_) {
        // Who is in is a toss of a coin, so multiplying beats branching.
        const int in = visit.player == kEveryone || subset[visit.player];
        length += in * grid_->metres(here, visit.stop) * (1 + riders * std::max(aboard, 0));
        aboard += in * visit.boards;
        here += in * (visit.stop - here);
    }
    return length + grid_->metres(here, grid_->shift().endStop);
}

// A drive is made when the `ends` players at its ends are in and the `between` players are out.
// One at an end gains it by coming last of the ends and before all those between; one between
// loses it by coming just after the ends.
std::vector<double> OrderGame::shapley() const {
    std::vector<GameVisit> day{{grid_->shift().stop, kEveryone, 0}};
    day.insert(day.end(), visits_.begin(), visits_.end());
    day.push_back({grid_->shift().endStop, kEveryone, 0});

    std::vector<double> values(players_);
    std::vector<std::size_t> passedFrom(players_, day.size());
    std::vector<int> passed;
    std::vector<double> losses;  // by the number of players between, what each of them loses
    for (std::size_t from = 0; from + 1 < day.size(); ++from) {
        const int first = day[from].player;
        passed.clear();
        losses.assign(1, 0);
        for (std::size_t to = from + 1; to < day.size(); ++to) {
            const int second = day[to].player;
            if (second != kEveryone && passedFrom[second] == from) continue;
            const int ends = (first != kEveryone) + (second != kEveryone && second != first);
            const double all = double(ends + passed.size()), between = double(passed.size());
            const double chance = ends == 0 ? 1 : ends == 1 ? 1 / all : 2 / (all * (all - 1));
            const double metres = double(grid_->metres(day[from].stop, day[to].stop)) * chance;
            if (first != kEveryone) values[first] += metres / ends;
            if (second != kEveryone && second != first) values[second] += metres / ends;
            if (between) losses.back() += metres / between;
            if (second == kEveryone || second == first) break;
            passedFrom[second] = from;
            passed.push_back(second);
            losses.push_back(0);
        }
        double lost = 0;
        for (std::size_t i = passed.size(); i-- > 0;) values[passed[i]] -= lost += losses[i + 1];
    }
    return values;
}

}  // namespace konsai
