#include "model/reserves.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

namespace konsai {
namespace {

// The risk is tabled at this many points for each standard deviation, until it rounds to nothing.
constexpr std::int64_t kPointsPerDeviation = 16, kPoints = 54;
// In deviations, what a visit is held to once the reserve of each drive no longer binds it.
constexpr int kUsualReserve = 2;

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
        Seconds safe = std::max(plan_[position].second,
                                grid.shift().freeAt + grid.slowly(grid.settingOff(), to.stop, reserve));
        for (std::size_t i = 0; i < position; ++i)
            safe = std::max(safe, plan_[i].second + grid.slowly(visit(i), to.stop, reserve));
        if (to.action == Action::Dropoff && !to.first)
            safe = std::max(
                safe, timeOf(to.id - 1) + grid.slowly(tour_.visit(to.id - 1), to.stop, reserve.rarely()));
        return safe;
    }

    // How much sooner than it must the vehicle should leave `from` for the visit at `position`.
    Seconds headStart(Stop from, std::size_t position) const {
        const Grid& grid = tour_.grid();
        const GridVisit standing{.stop = from}, &next = visit(position);
        const Seconds first = grid.hop(from, next.stop).seconds();
        const Seconds lastMoment = plan_[position].second - first;
        Seconds required = lastMoment, advised = lastMoment, driven{0};
        double squares = 0, rate = 0;
        const GridVisit* before = &standing;
        for (std::size_t i = position; i < plan_.size(); before = &visit(i++)) {
            const GridVisit& to = visit(i);
            const Reserve& reserve = to.asked().reserve;
            const Seconds drive = grid.hop(before->stop, to.stop).seconds();
            const auto door = double(before->door());
            driven += before->service + drive;
            squares += double(drive) * double(drive) + door * door;
            if (reserve.rate == 0) continue;
            rate = reserve.rareRate;
            required = std::min(required, reserve.due - grid.slowly(standing, to.stop, reserve));
            Seconds due = reserve.due;
            if (to.action == Action::Dropoff && isAboardBefore(to, position))
                due = std::min(due, rideEnds(to));
            advised = std::min(advised, due - driven - Seconds(std::llround(rate * std::sqrt(squares))));
        }
        // Past the reserve of this one drive, the vehicle would only wait longer at its end.
        const Seconds useful = std::min(Seconds(std::llround(rate * double(first))), earlyBoarding(next));
        return lastMoment - std::min(required, std::max(advised, lastMoment - useful));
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

int chanceOfPassing(Seconds inHand, double deviation) {
    const double point = double(inHand) * kPointsPerDeviation / std::max(deviation, 1.0);
    // Past the limit it goes on rising, so that a late visit is not put off for nothing.
    if (point < 0) return kRisks[0] + int(std::min<double>(-point, kRisks[0]));
    return point < kPoints ? kRisks[std::size_t(point)] : 0;
}

int riskAt(const Grid& grid, const GridVisit& visit, Step step) {
    const Reserve& reserve = visit.asked().reserve;
    if (reserve.deviation == Seconds{0} || reserve.due >= kOpen) return 0;
    return chanceOfPassing(reserve.due - grid.time(step), double(reserve.deviation));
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
            used.emplace_back(visit.id, kUsualReserve * reserve.deviation, reserve.ride);
    }
    return used;
}

std::vector<std::pair<VisitId, Seconds>> headStarts(const Tour& tour, const Plan& plan,
                                                    std::optional<Stop> standby) {
    const auto reserved = [](const GridVisit& visit) { return visit.asked().reserve.rate > 0; };
    if (std::ranges::none_of(tour.visits(), reserved)) return {};
    const Grid& grid = tour.grid();
    if (standby) grid.roads()->check(*standby);
    const Timetable timetable(tour, plan);
    std::vector<std::pair<VisitId, Seconds>> starts;
    const GridVisit* from = &grid.settingOff();
    Seconds freeAt = grid.shift().freeAt;
    for (std::size_t i = 0; i < plan.size(); ++i) {
        const GridVisit& to = timetable.visit(i);
        Seconds early = timetable.headStart(from->stop, i);
        if (standby && grid.metres(from->stop, *standby) + grid.metres(*standby, to.stop) <=
                           grid.metres(from->stop, to.stop))
            early = std::max(early, timetable.headStart(*standby, i));
        // Rounded to a step, which a driver can read off a clock.
        const Seconds lastMoment = plan[i].second - grid.hop(from->stop, to.stop).seconds();
        if (early > Seconds{0} && freeAt < lastMoment)
            starts.emplace_back(to.id,
                                lastMoment - std::max(freeAt, grid.time(grid.floorStep(lastMoment - early))));
        from = &to;
        freeAt = plan[i].second + to.asked().service;
    }
    return starts;
}

}  // namespace konsai
