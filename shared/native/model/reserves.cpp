#include "model/reserves.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

namespace konsai {
namespace {

// The risk is tabled at this many points for each standard deviation, until it rounds to nothing.
constexpr std::int64_t kPointsPerDeviation = 16, kPoints = 54;
// Leaving early costs no rider anything, so it aims higher than the reserves that turn riders away.
constexpr double kHeadStartCaution = 1.25;

const std::array<int, kPoints> kRisks = [] {
    std::array<int, kPoints> risks{};
    for (std::int64_t i = 0; i < kPoints; ++i)
        risks[i] = int(std::lround(500 * std::erfc(double(i) / kPointsPerDeviation / std::sqrt(2.0))));
    return risks;
}();

// A plan's visits with their times, and the times of their pickups.
class Timetable {
public:
    Timetable(const Tour& tour, const Plan& plan) : tour_(tour), plan_(plan), times_(tour.visits().size()) {
        for (const auto& [id, time] : plan) times_[tour.indexOf(id)] = time;
    }

    const GridVisit& visit(std::size_t position) const { return tour_.visit(plan_[position].first); }
    Seconds timeOf(VisitId id) const { return times_[tour_.indexOf(id)]; }
    Seconds rideEnds(const GridVisit& dropoff) const {
        return (dropoff.first ? dropoff.job->done.back() : timeOf(dropoff.id - 1)) +
               dropoff.asked().reserve.lag;
    }

    // The soonest limit that the visit could have.
    Seconds safeFrom(std::size_t position) const {
        const Grid& grid = tour_.grid();
        const GridVisit& to = visit(position);
        const Reserve& reserve = to.asked().reserve;
        Seconds safe = std::max(plan_[position].second + reserve.margin,
                                grid.shift().freeAt + grid.slowly(grid.settingOff(), to.stop, reserve));
        for (std::size_t i = 0; i < position; ++i)
            safe = std::max(safe, plan_[i].second + grid.slowly(visit(i), to.stop, reserve));
        return safe;
    }

    // The last moment to leave `from` for the visit at `position`, if the reserves allow any.
    Seconds leaveBy(const GridVisit& from, std::size_t position) const {
        const Grid& grid = tour_.grid();
        const GridVisit standing{.stop = from.stop}, &next = visit(position);
        const Seconds first = grid.hop(from.stop, next.stop).seconds();
        const Seconds lastMoment = plan_[position].second - first;
        Seconds required = lastMoment, advised = lastMoment, driven{0};
        double squares = 0, rate = 0;
        const GridVisit* before = &standing;
        for (std::size_t i = position; i < plan_.size(); before = &visit(i++)) {
            const GridVisit& to = visit(i);
            const Reserve& reserve = to.asked().reserve;
            const Seconds drive = grid.hop(before->stop, to.stop).seconds();
            const auto door = double(before->action == Action::Break ? Seconds{0} : before->service);
            driven += before->service + drive;
            squares += double(drive) * double(drive) + door * door;
            if (reserve.rate == 0) continue;
            rate = kHeadStartCaution * reserve.rate;
            required = std::min(required, reserve.due - grid.slowly(standing, to.stop, reserve));
            Seconds due = reserve.due;
            if (to.action == Action::Dropoff && isAboardBefore(to, position))
                due = std::min(due, rideEnds(to));
            advised = std::min(advised, due - driven - Seconds(std::llround(rate * std::sqrt(squares))));
        }
        // Past the reserve of this one drive, the vehicle would only wait longer at its end.
        const Seconds useful = std::min(Seconds(std::llround(rate * double(first))), earlyBoarding(next));
        return std::min(required, std::max(advised, lastMoment - useful));
    }

private:
    bool isAboardBefore(const GridVisit& dropoff, std::size_t position) const {
        return dropoff.first || timeOf(dropoff.id - 1) < plan_[position].second;
    }

    // A rider boards when the vehicle comes, and then sits through any wait that follows.
    Seconds earlyBoarding(const GridVisit& pickup) const {
        if (pickup.action != Action::Pickup) return kOpen;
        const GridVisit& dropoff = tour_.visit(pickup.id + 1);
        const Seconds spare = rideEnds(dropoff) - dropoff.asked().reserve.ride - timeOf(dropoff.id);
        return timeOf(pickup.id) - pickup.asked().earliest > spare ? std::max(Seconds{0}, spare) : kOpen;
    }

    const Tour& tour_;
    const Plan& plan_;
    std::vector<Seconds> times_;
};

}  // namespace

int riskAt(const Grid& grid, const GridVisit& visit, Step step) {
    const Reserve& reserve = visit.asked().reserve;
    if (reserve.deviation == Seconds{0} || reserve.due >= kOpen) return 0;
    const std::int64_t point =
        raw(reserve.due - grid.time(step)) * kPointsPerDeviation / raw(reserve.deviation);
    // Past the limit it goes on rising, so that a late visit is not put off for nothing.
    if (point < 0) return int(kRisks[0] + std::min<std::int64_t>(-point, kRisks[0]));
    return point < kPoints ? kRisks[point] : 0;
}

Seconds reserveNeeded(const Tour& tour, const Plan& plan, VisitId id) {
    const auto planned = std::ranges::find(plan, id, &Plan::value_type::first);
    if (planned == plan.end()) throw std::invalid_argument("the plan has no such visit");
    return Timetable(tour, plan).safeFrom(std::size_t(planned - plan.begin())) - planned->second;
}

std::vector<std::tuple<VisitId, Seconds, Seconds>> reservesUsed(const Tour& tour, const Plan& plan) {
    const Timetable timetable(tour, plan);
    std::vector<std::tuple<VisitId, Seconds, Seconds>> used;
    for (std::size_t i = 0; i < plan.size(); ++i) {
        const GridVisit& visit = timetable.visit(i);
        const Reserve& reserve = visit.asked().reserve;
        if (reserve.rate == 0) continue;
        const bool longRide =
            visit.action == Action::Dropoff && plan[i].second > timetable.rideEnds(visit) - reserve.ride;
        if (longRide || timetable.safeFrom(i) > reserve.due)
            used.emplace_back(visit.id, reserve.margin, reserve.ride);
    }
    return used;
}

std::vector<std::pair<VisitId, Seconds>> headStarts(const Tour& tour, const Plan& plan) {
    const auto reserved = [](const GridVisit& visit) { return visit.asked().reserve.rate > 0; };
    if (std::ranges::none_of(tour.visits(), reserved)) return {};
    const Grid& grid = tour.grid();
    const Timetable timetable(tour, plan);
    std::vector<std::pair<VisitId, Seconds>> starts;
    const GridVisit* from = &grid.settingOff();
    Seconds freeAt = grid.shift().freeAt;
    for (std::size_t i = 0; i < plan.size(); ++i) {
        const GridVisit& to = timetable.visit(i);
        const Seconds lastMoment = plan[i].second - grid.hop(from->stop, to.stop).seconds();
        if (const Seconds by = timetable.leaveBy(*from, i); by < lastMoment && freeAt < lastMoment)
            starts.emplace_back(to.id, lastMoment - std::max(freeAt, grid.time(grid.floorStep(by))));
        from = &to;
        freeAt = plan[i].second + to.asked().service;
    }
    return starts;
}

}  // namespace konsai
