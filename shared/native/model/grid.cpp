#include "model/grid.hpp"

#include <stdexcept>

namespace konsai {

Grid::Grid(std::shared_ptr<const Roads> roads, Shift shift)
    : roads_(std::move(roads)), shift_(std::move(shift)) {
    if (shift_.step < Seconds{1} || shift_.step > Seconds{86'400}) throw std::invalid_argument("bad step");
    roads_->check(shift_.stop);
    roads_->check(shift_.endStop);
    reciprocal_ = (std::uint64_t{1} << kReciprocalBits) / raw(shift_.step) + 1;
    settingOff_ = {.stop = shift_.stop, .earliest = -kNever};
    comingHome_ = {.stop = shift_.endStop, .latest = kEndOfGrid};
}

Step Grid::floorSteps(Seconds span) const {
    const std::int64_t steps = raw(span) / raw(shift_.step) - (raw(span) % raw(shift_.step) < 0);
    return Step(std::clamp<std::int64_t>(steps, -raw(kNever), raw(kNever)));
}

void Grid::check(const Job& job) const {
    if (job.load.size() != shift_.capacity.size())
        throw std::invalid_argument("a load and the capacity differ in length");
    for (const Visit& visit : job.visits) roads_->check(visit.stop);
}

// Narrows one job's windows for its own reserves. False if the vehicle is too far off to keep them.
bool Grid::keepReserves(std::span<GridVisit> own) const {
    bool inTime = true;
    for (std::size_t i = 0; i < own.size(); ++i) {
        if (!own[i].guarded) continue;
        const Reserve& reserve = own[i].asked().reserve;
        inTime &=
            shift_.freeAt + slowly(settingOff_, own[i].stop, reserve) <= reserve.due + Seconds{own[i].delay};
        for (GridVisit& before : own.first(i))
            before.latest = std::clamp(latestBefore(before, own[i]), Step{-1}, before.latest);
        if (own[i].action == Action::Dropoff && i > 0) {
            const Seconds by =
                reserve.due + Seconds{own[i].delay} - slowly(own[i - 1], own[i].stop, reserve.rarely());
            own[i - 1].latest = std::clamp(floorStep(by), Step{-1}, own[i - 1].latest);
        }
    }
    return inTime;
}

bool Grid::place(const Job& job, std::vector<GridVisit>& visits, Seconds delay) const {
    bool possible = true;
    for (std::size_t kind = 0; kind < job.load.size(); ++kind)
        possible &= job.load[kind] <= shift_.capacity[kind];

    const std::size_t first = visits.size();
    bool guarded = false;
    for (std::size_t index = job.done.size(); index < job.visits.size(); ++index) {
        const Visit& asked = job.visits[index];
        const Reserve& reserve = asked.reserve;
        GridVisit next{.job = &job,
                       .id = asked.id,
                       .stop = asked.stop,
                       .service = std::min(asked.service, Roads::kNoRoad / 2),
                       .action = asked.action,
                       .first = index == job.done.size(),
                       .last = index + 1 == job.visits.size(),
                       .guarded = reserve.binds() && reserve.due < kOpen,
                       .delay = std::int32_t(delay)};
        // By the triangle inequality, the way out and the way home bind every visit alike.
        Seconds earliest =
            std::max(asked.earliest + delay, shift_.freeAt + hop(shift_.stop, asked.stop).seconds());
        Seconds latest = std::min(asked.latest + delay,
                                  shift_.end - asked.service - hop(asked.stop, shift_.endStop).seconds());
        if (next.first && index > 0) {
            if (asked.action == Action::Dropoff)
                latest = std::min(latest, job.done.back() + asked.plannedLag());
            else
                earliest = std::max(earliest, job.done.back() + asked.lag);
        }
        next.earliest = std::max(Step{0}, ceilStep(earliest));
        next.latest = std::max(Step{-1}, floorStep(latest));
        guarded |= next.guarded;
        visits.push_back(next);
    }
    if (guarded) possible &= keepReserves(std::span(visits).subspan(first));

    // Forwards, each window narrows the one after it.
    for (std::size_t i = first; i < visits.size(); ++i) {
        GridVisit& next = visits[i];
        if (!next.first) {
            const GridVisit& before = visits[i - 1];
            const bool ride = next.action == Action::Dropoff;
            next.minLag = std::max(gap(before, next), ride ? Step{0} : ceilSteps(next.asked().lag));
            if (ride) next.maxLag = floorSteps(next.asked().plannedLag());
            next.earliest = std::max(next.earliest, std::min(kNever, before.earliest + next.minLag));
            next.latest = std::min(next.latest, before.latest + next.maxLag);
        }
        possible &= next.earliest <= next.latest && next.minLag <= next.maxLag;
    }
    if (!possible) return false;

    // Backwards, each window narrows the one before it, and lags that cannot bind are dropped.
    for (std::size_t i = visits.size(); i-- > first + 1;) {
        GridVisit &before = visits[i - 1], &after = visits[i];
        before.earliest = std::max(before.earliest, after.earliest - after.maxLag);
        before.latest = std::min(before.latest, after.latest - after.minLag);
        if (after.latest - before.earliest <= after.maxLag) after.maxLag = kNever;
        if (after.minLag <= std::max(gap(before, after), after.earliest - before.latest))
            after.minLag = Step{0};
    }
    return true;
}

}  // namespace konsai
