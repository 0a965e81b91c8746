#include "fares/draft.hpp"

namespace konsai {

Draft::Draft(const Game& game, bool riders) : game_(&game), riders_(riders), lastWay_(game.players() + 1) {}

bool Draft::assign(const Order& visits) {
    const Grid& grid = game_->grid();
    const std::size_t size = visits.size();
    visits_ = visits;
    ways_.resize(size + 1);
    const GridVisit* from = &game_->start();
    Step step = from->earliest, driven = 0;
    Metres odometer = 0, length = 0;
    std::int32_t weight = 1;
    std::size_t strained = 0;  // the first drop-off whose ride is too long
    for (std::size_t i = 0; i <= size; ++i) {
        const GridVisit* to = i < size ? visits[i] : &game_->end();
        const Step gap = grid.gap(*from, *to);
        const std::int32_t metres = grid.hop(from->stop, to->stop).metres;
        const std::int32_t boards = (to->action == Action::Pickup) - (to->action == Action::Dropoff);
        step = std::max(to->earliest, step + gap);
        driven += gap;
        std::int32_t tied = std::exchange(lastWay_[game_->playerOf(*to)], std::int32_t(i));
        if (to->lagged()) {
            step = std::max(step, ways_[tied].earliest + to->minLag);
            if (!strained && step - ways_[tied].earliest > to->maxLag) strained = i;
        } else {
            tied = -1;
        }
        if (step > to->latest) return false;
        ways_[i] = {from, to, step, to->latest, gap, driven, kNever, tied, metres, weight, boards, odometer};
        if (to->maxLag < kNever) {
            const Step slack = to->maxLag - (driven - ways_[tied].driven);
            if (slack < 0) return false;
            for (std::size_t j = std::size_t(tied) + 1; j <= i; ++j)
                ways_[j].slack = std::min(ways_[j].slack, slack);
        }
        odometer += metres;
        length += Metres{metres} * weight;
        weight += riders_ * boards;
        from = to;
    }
    length_ = length;
    if (strained && !pushLater(strained)) return false;
    for (std::size_t i = size; i-- > 1;)
        ways_[i - 1].latest = std::min(ways_[i - 1].latest, ways_[i].latest - ways_[i].gap);
    return true;
}

// A ride that is too long is cured by a later pickup, and all that follows is timed again.
bool Draft::pushLater(std::size_t first) {
    for (std::size_t i = first; i < visits_.size(); ++i) {
        Way& way = ways_[i];
        way.earliest = std::max(way.earliest, ways_[i - 1].earliest + way.gap);
        if (way.tied >= 0) way.earliest = std::max(way.earliest, ways_[way.tied].earliest + way.to->minLag);
        if (way.earliest > way.latest) return false;
        if (way.tied < 0 || way.earliest - ways_[way.tied].earliest <= way.to->maxLag) continue;
        i = std::size_t(way.tied);
        ways_[i].earliest = way.earliest - way.to->maxLag;
        if (ways_[i].earliest > ways_[i].latest) return false;
    }
    return true;
}

bool Draft::holdsLoads() const {
    std::vector<Amount> room = game_->grid().shift().capacity;
    int passengers = 0;
    for (const GridVisit* visit : visits_) {
        if (visit->action == Action::Break && passengers) return false;
        passengers += visit->boards() * visit->job->passenger;
        for (std::size_t kind = 0; kind < room.size(); ++kind)
            if ((room[kind] -= visit->boards() * visit->job->load[kind]) < 0) return false;
    }
    return true;
}

}  // namespace konsai
