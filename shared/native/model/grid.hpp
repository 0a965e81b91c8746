// One vehicle's time grid. Earliest times and drives round up, and latest times and ride limits
// round down, so that a limit which holds in steps also holds in seconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "model/job.hpp"
#include "model/roads.hpp"

namespace konsai {

// A visit still to be made, on a grid. Its window is as narrow as its own job allows.
struct GridVisit {
    const Job* job = nullptr;
    VisitId id = 0;
    Stop stop = 0;
    Seconds service{0};
    Step earliest{0}, latest = kNever;
    // The least stay or the ride limit, from the start of the job's previous visit. They are 0 and
    // kNever where the windows alone already keep them.
    Step minLag{0}, maxLag = kNever;
    Action action = Action::Break;
    bool first = true, last = true;  // of its job's visits that are still to be made
    bool guarded = false;            // its reserve binds the visits before it
    std::int32_t delay = 0;          // the seconds by which its windows were moved

    const Visit& asked() const { return job->visits[id - job->visits.front().id]; }
    // The part of its service that varies. A break lasts as long as it should.
    Seconds door() const { return action == Action::Break ? Seconds{0} : service; }
    bool delivers() const { return action == Action::Dropoff && !job->passenger; }

    // The order within one step: no service time first, and among those drop-offs first.
    std::uint32_t rank() const { return (service > Seconds{0} ? 2u : std::uint32_t(action)) << 30 | id; }
    // The change in the number of requests aboard.
    int boards() const { return (action == Action::Pickup) - (action == Action::Dropoff); }
    bool lagged() const { return minLag > Step{0} || maxLag < kNever; }
};

class Grid {
public:
    Grid(std::shared_ptr<const Roads> roads, Shift shift);

    const Shift& shift() const { return shift_; }
    const std::shared_ptr<const Roads>& roads() const { return roads_; }
    const Hop& hop(Stop from, Stop to) const { return roads_->hop(from, to); }
    Metres metres(Stop from, Stop to) const { return hop(from, to).metres(); }

    Step floorStep(Seconds time) const { return floorSteps(time - shift_.start); }
    Step ceilStep(Seconds time) const { return ceilSteps(time - shift_.start); }
    Step floorSteps(Seconds span) const;
    Step ceilSteps(Seconds span) const { return floorSteps(span + shift_.step - Seconds{1}); }
    Seconds time(Step step) const { return shift_.start + raw(step) * shift_.step; }

    // Steps from the start of one visit to the start of the next. Like travel times, gaps obey
    // the triangle inequality, so only neighbouring visits ever need a travel check. Changing
    // stop takes a step at least, so the visits of one step share a stop and any order serves.
    [[gnu::always_inline]] Step gap(const GridVisit& from, const GridVisit& to) const {
        const Seconds roundedUp = from.service + hop(from.stop, to.stop).seconds() + shift_.step - Seconds{1};
        const auto steps = Step(std::uint64_t(roundedUp) * reciprocal_ >> kReciprocalBits);
        return std::max(steps, Step{from.stop != to.stop});
    }

    // From the start of a visit to the arrival at a stop, if the drive or the boarding is slow.
    Seconds slowly(const GridVisit& from, Stop to, const Reserve& reserve) const {
        const Seconds drive = hop(from.stop, to).seconds();
        const Seconds door = std::min(from.door(), kLongestDoor);
        return from.service + drive + overrun(std::max(drive, door), reserve);
    }
    // The last step for `from` that keeps the reserve of a guarded visit that comes after it.
    Step latestBefore(const GridVisit& from, const GridVisit& guarded) const {
        const Reserve& reserve = guarded.asked().reserve;
        return floorStep(reserve.due + Seconds{guarded.delay} - slowly(from, guarded.stop, reserve));
    }
    // The reserve of a visit at this stop cannot bind one that ends this long before it.
    Seconds reach(Stop stop, const Reserve& reserve) const {
        const Seconds longest = roads_->longestDriveTo(stop);
        return longest + overrun(std::max(longest, kLongestDoor), reserve);
    }

    // Stand-ins for the visits before an order's first and after its last. They have no job and bind
    // no time, since every window already allows for the way out and the way home.
    const GridVisit& settingOff() const { return settingOff_; }
    const GridVisit& comingHome() const { return comingHome_; }

    // Appends the job's visits, its windows moved by `delay`. False if even alone it cannot be done.
    bool place(const Job& job, std::vector<GridVisit>& visits, Seconds delay = Seconds{0}) const;
    void check(const Job& job) const;

private:
    static constexpr int kReciprocalBits = 40;
    // A longer boarding gets no more reserve than this one.
    static constexpr Seconds kLongestDoor{900};

    static Seconds overrun(Seconds stated, const Reserve& reserve) {
        return std::min(reserve.most, Seconds(std::int64_t(reserve.rate * double(stated))));
    }
    bool keepReserves(std::span<GridVisit> own) const;

    std::shared_ptr<const Roads> roads_;
    Shift shift_;
    std::uint64_t reciprocal_;  // of the step, because multiplying is much quicker than dividing
    GridVisit settingOff_, comingHome_;
};

}  // namespace konsai
