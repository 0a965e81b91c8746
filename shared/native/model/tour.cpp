#include "model/tour.hpp"

#include <stdexcept>

namespace konsai {

Tour::Tour(Grid grid, const std::vector<JobPtr>& jobs) : grid_(std::move(grid)) {
    for (const JobPtr& job : jobs) add(job);
}

void Tour::add(const JobPtr& job) {
    grid_.check(*job);
    possible_ &= grid_.place(*job, visits_);
    for (std::size_t i = firstVisit_.back(); i < visits_.size(); ++i) {
        const VisitId id = visits_[i].id;
        if (id >= indexById_.size()) indexById_.resize(id + 1, -1);
        if (indexById_[id] >= 0) throw std::invalid_argument("a visit id is repeated");
        indexById_[id] = std::int32_t(i);
    }
    jobs_.push_back(job);
    firstVisit_.push_back(visits_.size());
}

Tour Tour::with(const JobPtr& job) const {
    Tour larger = *this;
    larger.add(job);
    return larger;
}

Tour Tour::banded(const Plan& plan, Step band) const {
    Tour narrow = *this;
    band = std::clamp(band, Step{0}, kNever);
    for (const auto& [id, time] : plan) {
        GridVisit& visit = narrow.visits_[indexOf(id)];
        visit.earliest = std::max(visit.earliest, grid_.floorStep(time) - band);
        visit.latest = std::min(visit.latest, grid_.floorStep(time) + band);
    }
    return narrow;
}

Tour Tour::withoutReserves(const std::vector<std::size_t>& jobs) const {
    std::vector<JobPtr> all = jobs_;
    for (std::size_t index : jobs) {
        Job job = *all.at(index);
        for (Visit& visit : job.visits) visit.reserve.usedUp = true;
        all[index] = std::make_shared<const Job>(std::move(job));
    }
    return {grid_, all};
}

Tour Tour::withStep(Seconds step) const {
    Shift shift = grid_.shift();
    shift.step = step;
    return {Grid(grid_.roads(), std::move(shift)), jobs_};
}

std::span<const GridVisit> Tour::visitsOf(std::size_t job) const {
    if (job >= jobs_.size()) throw std::out_of_range("no such job");
    return std::span(visits_).subspan(firstVisit_[job], firstVisit_[job + 1] - firstVisit_[job]);
}

std::size_t Tour::indexOf(VisitId id) const {
    if (id >= indexById_.size() || indexById_[id] < 0)
        throw std::invalid_argument("the tour has no such visit");
    return indexById_[id];
}

std::size_t Tour::jobOf(VisitId id) const {
    return std::size_t(std::ranges::upper_bound(firstVisit_, indexOf(id)) - firstVisit_.begin()) - 1;
}

bool Tour::drives() const {
    const auto isRequest = [](const JobPtr& job) { return job->isRequest(); };
    return grid_.shift().used || std::any_of(jobs_.begin(), jobs_.end(), isRequest);
}

std::int64_t Tour::freedom() const {
    std::int64_t steps = 0;
    for (const GridVisit& visit : visits_) steps += std::max(0, raw(visit.latest - visit.earliest) + 1);
    return steps;
}

}  // namespace konsai
