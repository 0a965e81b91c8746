#include "model/own_stops.hpp"

namespace konsai {

OwnStops::OwnStops(const Tour& tour) : visits_(tour.visits()), aboard_(visits_.size()) {
    const Grid& grid = tour.grid();
    std::vector<std::pair<Stop, std::size_t>> byStop;
    for (std::size_t i = 0; i < visits_.size(); ++i) {
        const GridVisit& visit = visits_[i];
        if (visit.action != Action::Dropoff || !visit.job->passenger) continue;
        byStop.emplace_back(visit.stop, i);
        aboard_[i] = visit.first;
        keptAtStart_ +=
            visit.first && visit.stop == grid.shift().stop && visit.asked().earliest <= grid.shift().freeAt;
    }
    std::ranges::sort(byStop);
    for (const GridVisit& visit : visits_) {
        for (const auto& [stop, i] :
             std::ranges::equal_range(byStop, visit.stop, {}, &std::pair<Stop, std::size_t>::first)) {
            // Only a ride that can overlap the visit is worth looking at.
            const GridVisit& dropoff = visits_[i];
            const Step from = grid.ceilStep(dropoff.asked().earliest);
            const Step boards = dropoff.first ? Step{0} : visits_[i - 1].earliest;
            if (dropoff.job != visit.job && std::max(from, boards) <= visit.latest &&
                visit.earliest <= dropoff.latest)
                others_.push_back({i, from});
        }
        firstOther_.push_back(others_.size());
    }
}

}  // namespace konsai
