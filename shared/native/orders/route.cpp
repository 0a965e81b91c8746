#include "orders/route.hpp"

namespace konsai {

Route::Route(const Tour& tour, const Plan& plan, bool riders) : Route(tour.grid(), riders) {
    for (const auto& [id, time] : plan) sequence_.append(tour.visit(id));
    feasible_ = update() && tour.possible();
}

bool Route::assign(std::span<const GridVisit> visits) {
    sequence_.clear();
    for (const GridVisit& visit : visits) sequence_.append(visit);
    return feasible_ = update();
}

bool Route::update() {
    const Shift& shift = grid_->shift();
    const std::size_t n = size(), kinds = shift.capacity.size();
    ways_.resize(n + 1);
    room_.resize((n + 1) * kinds);
    // The vehicle ends empty, so the load is counted from the end.
    ways_[n] = {0, 0, 0};
    std::copy(shift.capacity.begin(), shift.capacity.end(), room_.begin() + std::ptrdiff_t(n * kinds));
    bool fits = true;
    drives_ = shift.used;
    for (std::size_t i = n; i-- > 0;) {
        const GridVisit& visit = sequence_[i].visit;
        const int boards = visit.boards();
        ways_[i] = {0, ways_[i + 1].riders - boards, ways_[i + 1].passengers - boards * visit.job->passenger};
        for (std::size_t kind = 0; kind < kinds; ++kind)
            fits &= (room_[i * kinds + kind] =
                         room_[(i + 1) * kinds + kind] + boards * visit.job->load[kind]) >= 0;
        fits &= boards || !ways_[i].passengers;
        drives_ |= boards != 0;
    }
    Metres travelled = shift.owed;
    Stop here = shift.stop;
    for (std::size_t i = 0; i <= n; ++i) {
        travelled += grid_->metres(here, stopOf(i)) * (1 + riders_ * ways_[i].riders);
        ways_[i].travelled = travelled;
        here = stopOf(i);
    }
    return fits && sequence_.time(*grid_);
}

void Route::merge(std::span<const GridVisit> job, const Insertion& insertion, Sequence& merged) const {
    merged.clear();
    std::size_t slot = 0;
    for (std::size_t k = 0; k < job.size(); ++k) {
        for (; slot < std::size_t(insertion.before[k]); ++slot) merged.append(sequence_[slot]);
        merged.append(job[k]);
    }
    for (; slot < size(); ++slot) merged.append(sequence_[slot]);
}

void Route::insert(std::span<const GridVisit> job, const Insertion& insertion) {
    thread_local Sequence merged;
    merge(job, insertion, merged);
    std::swap(sequence_, merged);
    feasible_ = update();
}

bool Route::hasRoom(std::size_t way, const Job& job) const {
    const std::size_t kinds = job.load.size();
    for (std::size_t kind = 0; kind < kinds; ++kind)
        if (job.load[kind] > room_[way * kinds + kind]) return false;
    return true;
}

// Tries every place for each new visit in turn. Cheap necessary tests prune the places, and only
// an insertion that would be the best so far gets the exact timing test.
class InsertionSearch {
public:
    InsertionSearch(const Route& route, std::span<const GridVisit> job, Insertion& best, Work& work,
                    Random* blinks)
        : route_(route), grid_(route.grid()), slots_(route.sequence_.slots()), job_(job), best_(best),
          work_(work), blinks_(blinks), end_(route.ways_.back().travelled - route.length()) {}

    bool run() {
        std::size_t first = 0;
        if (job_[0].action != Action::Dropoff) {
            const auto tooSoon = [&](const Slot& slot) { return slot.latest < job_[0].earliest; };
            first = std::size_t(std::partition_point(slots_.begin(), slots_.end(), tooSoon) - slots_.begin());
        } else if (!route_.hasRoom(0, *job_[0].job)) {
            return false;
        }
        if (first == 0)
            place(0, 0, nullptr, 0, grid_.shift().owed);
        else
            place(0, first, &slots_[first - 1].visit, slots_[first - 1].earliest,
                  route_.ways_[first - 1].travelled);
        return improved_;
    }

private:
    // The vehicle has made `last` at `step`, and `slot` is the next of the route's own visits.
    void place(std::size_t k, std::size_t slot, const GridVisit* last, Step step, Metres travelled) {
        const GridVisit& visit = job_[k];
        const Job& job = *visit.job;
        const bool aboard = visit.action == Action::Dropoff;
        const Step ready = k ? std::max(visit.earliest, step + visit.minLag) : visit.earliest;
        for (Step ridden = 0; --work_.left >= 0; ++slot) {
            const Route::Way& way = route_.ways_[slot];
            const Stop here = last ? last->stop : grid_.shift().stop;
            const Step gap = last ? grid_.gap(*last, visit) : 0;
            const Step start = std::max(ready, step + gap);
            if (start > visit.latest || ridden + gap > visit.maxLag) return;

            const Metres weight = 1 + route_.riders_ * (way.riders + aboard);
            const Metres reached = travelled + grid_.metres(here, visit.stop) * weight;
            const Metres onward =
                grid_.metres(visit.stop, route_.stopOf(slot)) * (1 + route_.riders_ * way.riders);
            const Metres added = reached + onward - way.travelled + end_;
            if (added < best_.added &&
                (slot == slots_.size() ||
                 start + grid_.gap(visit, slots_[slot].visit) <= slots_[slot].latest) &&
                (aboard || (job.isRequest() ? route_.hasRoom(slot, job) : !way.passengers))) {
                trial_.before[k] = std::int32_t(slot);
                if (k + 1 < job_.size())
                    place(k + 1, slot, &visit, start, reached);
                else
                    test(added);
            }

            if (slot == slots_.size()) return;
            const Slot& next = slots_[slot];
            const Step passing = last ? grid_.gap(*last, next.visit) : 0;
            step = std::max(next.earliest, step + passing);
            if (step > next.latest) return;
            if (aboard &&
                (!route_.hasRoom(slot + 1, job) || (job.passenger && next.visit.action == Action::Break)))
                return;
            ridden += passing;
            travelled += grid_.metres(here, next.visit.stop) * weight;
            last = &next.visit;
        }
    }

    void test(Metres added) {
        if (blinks_ && blinks_->below(kBlinkOneIn) == 0) return;
        thread_local Sequence merged;
        route_.merge(job_, trial_, merged);
        work_.left -= std::int64_t(merged.size()) / 2;
        if (!merged.timeEarliest(grid_)) return;
        std::copy_n(trial_.before.begin(), job_.size(), best_.before.begin());
        best_.added = added;
        improved_ = true;
    }

    static constexpr std::uint32_t kBlinkOneIn = 20;

    const Route& route_;
    const Grid& grid_;
    const std::vector<Slot>& slots_;
    std::span<const GridVisit> job_;
    Insertion &best_, trial_;
    Work& work_;
    Random* blinks_;
    Metres end_;  // what an unused vehicle's breaks and way home would add
    bool improved_ = false;
};

bool Route::improveInsertion(std::span<const GridVisit> job, Insertion& best, Work& work,
                             Random* blinks) const {
    return feasible_ && InsertionSearch(*this, job, best, work, blinks).run();
}

}  // namespace konsai
