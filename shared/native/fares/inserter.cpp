// A backward pass finds the least that the job can add if each of its visits is timed apart from
// the others. That insertion nearly always holds; where it does not, the pass bounds a search.
#include "fares/inserter.hpp"

namespace konsai {

bool Inserter::insert(Draft& draft, std::span<const GridVisit> job, Metres below, Work& work) {
    visits_ = &draft.visits_, ways_ = draft.ways_, job_ = job, work_ = &work;
    places_.resize(std::max(places_.size(), job.size() * (ways_.size() + 1)));
    findRoom();
    for (std::size_t k = job.size(); k-- > 0;) bound(k);

    const Metres most = std::min(below - draft.length(), kNoInsertion / 2);
    enough_ = placesOf(0)->later;
    if (enough_ >= most) return false;
    found_ = false;
    for (Metres limit : {enough_ + 1, most}) {
        least_ = limit;
        if (!found_) placeFrom(0, 0, &game_.start(), game_.start().earliest, job[0].earliest, 0);
    }
    if (!found_) return false;
    if (timed_) return std::swap(draft, trial_), true;
    work.left -= std::int64_t(best_.size());
    return draft.assign(best_);
}

// The ways that the job cannot take: too full for its load or, for a break, with a passenger aboard.
void Inserter::findRoom() {
    const Job& job = *job_[0].job;
    full_.assign(ways_.size(), false);
    const auto mark = [&](Amount room, auto loadOf) {
        auto full = full_.begin();
        for (const Draft::Way& way : ways_) {
            *full++ |= room < 0;
            room -= way.boards * loadOf(*way.to->job);
        }
    };
    if (!job.isRequest()) mark(0, [](const Job& other) { return Amount{other.passenger}; });
    for (std::size_t kind = 0; kind < job.load.size(); ++kind)
        if (job.load[kind])
            mark(game_.grid().shift().capacity[kind] - job.load[kind],
                 [&](const Job& other) { return other.load[kind]; });
    work_->left -= std::int64_t(ways_.size()) / 2;
}

// Straight on to the job's next visit, on the same way.
Metres Inserter::onward(std::size_t k, std::size_t way) const {
    return game_.grid().metres(job_[k].stop, job_[k + 1].stop) *
           (ways_[way].weight + (riders_ && job_[k].action == Action::Pickup));
}

void Inserter::bound(std::size_t k) {
    const Grid& grid = game_.grid();
    const GridVisit visit = job_[k];  // a copy, which no store to a place can alias
    const bool alights = visit.action == Action::Dropoff, boards = visit.action == Action::Pickup;
    const bool last = k + 1 == job_.size(), passenger = visit.job->passenger;
    const Metres before = riders_ && alights, after = riders_ && boards;
    Place* places = placesOf(k);
    const Place* next = last ? nullptr : placesOf(k + 1);
    Metres later = places[ways_.size()].later = kNoInsertion;
    std::int64_t priced = 0;
    for (std::size_t i = ways_.size(); i-- > 0;) {
        const Draft::Way& way = ways_[i];
        Place& place = places[i];
        place.enter = place.leave = place.rest = kNoInsertion;
        // Whoever is aboard must leave before a way with no room, and a passenger before a break.
        const bool atBreak = passenger && way.to->action == Action::Break;
        if (alights && (full_[i] || atBreak)) later = kNoInsertion;
        const Step left = i ? ways_[i - 1].earliest : -kNever;
        if (!full_[i] && left <= visit.latest && visit.earliest <= way.latest) {
            ++priced;
            const Step in = grid.gap(*way.from, visit), out = grid.gap(visit, *way.to);
            const Step start = std::max(visit.earliest, left + in);
            // By the triangle inequality, more visits on this way would only take longer.
            if (start <= visit.latest && start + out <= way.latest && in + out - way.gap <= way.slack) {
                place.enter =
                    grid.metres(way.from->stop, visit.stop) * (way.weight + before) + before * way.odometer;
                if (!(boards && atBreak))
                    place.leave = grid.metres(visit.stop, way.to->stop) * (way.weight + after) -
                                  Metres{way.metres} * way.weight - after * (way.odometer + way.metres);
                place.rest = last ? place.leave
                                  : std::min({place.leave + next[i + 1].later, onward(k, i) + next[i].rest,
                                              kNoInsertion});
                later = std::min(later, place.enter + place.rest);
            }
        }
        place.later = later;
    }
    work_->left -= priced + std::int64_t(ways_.size()) / 4;
}

// GridVisit k goes on this way or a later one. The vehicle has made `last` at `step`.
void Inserter::placeFrom(std::size_t k, std::size_t way, const GridVisit* last, Step step, Step ready,
                         Metres added) {
    const Grid& grid = game_.grid();
    const GridVisit& visit = job_[k];
    const Place* places = placesOf(k);
    // From the job's previous visit, which was made on the way before.
    Step ridden = k ? grid.gap(job_[k - 1], *last) : 0;
    for (; way < ways_.size() && added + places[way].later < least_ && least_ > enough_ && work_->left > 0;
         ++way) {
        const Draft::Way& road = ways_[way];
        if (added + places[way].enter + places[way].rest < least_) {
            const Step gap = grid.gap(*last, visit);
            if (ridden + gap <= visit.maxLag)
                place(k, way, std::max(ready, step + gap), added + places[way].enter);
        }
        if (visit.action == Action::Dropoff &&
            (full_[way] || (visit.job->passenger && road.to->action == Action::Break)))
            return;
        step = std::max(road.earliest, step + road.gap);
        ridden += road.gap;
        if (step > std::min(road.latest, visit.latest) || ridden > visit.maxLag) return;
        work_->left -= k > 0;
        last = road.to;
    }
}

// GridVisit k is made on this way at `step`, or later.
void Inserter::place(std::size_t k, std::size_t way, Step step, Metres added) {
    const Grid& grid = game_.grid();
    const GridVisit& visit = job_[k];
    const Draft::Way& road = ways_[way];
    const Step reached = std::max(road.earliest, step + grid.gap(visit, *road.to));
    work_->left -= 2;
    if (step > visit.latest || reached > road.latest) return;
    chosen_[k] = way;
    const Metres left = added + placesOf(k)[way].leave;
    if (k + 1 == job_.size()) return test(left);
    const GridVisit& next = job_[k + 1];
    const Step ready = std::max(next.earliest, step + next.minLag);
    if (added + onward(k, way) + placesOf(k + 1)[way].rest < least_)
        place(k + 1, way, std::max(ready, step + grid.gap(visit, next)), added + onward(k, way));
    placeFrom(k + 1, way + 1, road.to, reached, ready, left);
}

void Inserter::test(Metres added) {
    merged_ = *visits_;
    for (std::size_t k = 0; k < job_.size(); ++k)
        merged_.insert(merged_.begin() + std::ptrdiff_t(chosen_[k] + k), &job_[k]);
    work_->left -= 2 * std::int64_t(merged_.size());
    if (!(timed_ = trial_.assign(merged_))) return;
    std::swap(best_, merged_);
    least_ = added;
    found_ = true;
}

}  // namespace konsai
