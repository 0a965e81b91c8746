// What a vehicle is asked to do, in seconds and apart from any vehicle's grid.
#pragma once

#include <memory>
#include <optional>

#include "model/units.hpp"

namespace konsai {

constexpr std::size_t kMaxVisitsPerJob = 64;

enum class Action : std::uint8_t { Dropoff, Pickup, Break };

// What a plan keeps in hand before one visit's limits, where drives do not keep to their times.
//
// From each earlier visit, and from where the vehicle stands, a slow drive straight here would arrive
// by `due`. That rule is about pairs of visits, so a plan that loses a visit still keeps it, and a
// diagram's node, which knows the visits to come, can test it. A ride is `ride` shorter than `lag`.
struct Reserve {
    double rate = 0;  // a slow drive takes longer by this part of its time; 0 if there is no reserve
    // The same for a very slow one. It holds from the job's own pickup, and sets the head starts.
    double rareRate = 0;
    Seconds due = kOpen, lag = kOpen;  // the true limits, whatever narrower or wider ones are planned for
    Seconds most = kOpen;              // the most that a slow drive adds
    Seconds ride{0};
    Seconds deviation{0};  // of the visit's real time, by which plans are ranked
    bool usedUp = false;   // it no longer binds, though plans are still ranked by it

    bool binds() const { return rate > 0 && !usedUp; }
    Reserve rarely() const { return {.rate = rareRate, .most = most}; }
};

// As it was asked for. GridVisit is the same visit on one vehicle's grid.
struct Visit {
    VisitId id;
    Stop stop;
    Action action;
    Seconds earliest, latest, service;
    // From the start of the job's previous visit: a least stay before a pickup, or a ride limit
    // before a drop-off.
    Seconds lag;
    Reserve reserve = {};

    // A drop-off's ride limit, less its reserve.
    Seconds plannedLag() const { return reserve.binds() ? std::min(lag, reserve.lag - reserve.ride) : lag; }
};

// What a step costs the request itself, while it rides, waits, or stays between two legs.
struct Rates {
    double ride = 0, wait = 0, stay = 0;
    double discount = 1;                // each step counts this many times as much as the one before
    std::optional<Seconds> waitsFrom;   // it waits from then until its first pickup
    std::optional<Seconds> waitsUntil;  // it waits from its first drop-off until then
    std::vector<Seconds> satiation;     // by leg: a stay before it counts as waiting after this long
    std::optional<double> cap;          // the most that a plan may cost it, times kCostScale
};

// A chain of visits made in order by one vehicle: a request's legs, or the driver's breaks.
struct Job {
    std::vector<Visit> visits;
    std::vector<Seconds> done;  // when the leading visits were made
    std::vector<Amount> load;
    bool passenger = false;
    bool pinned = false;  // it may not change vehicle
    Rates rates;

    bool isRequest() const { return visits.front().action != Action::Break; }
    bool isParcel() const { return isRequest() && !passenger; }
};

using JobPtr = std::shared_ptr<const Job>;

// A vehicle from now to the end of its day.
struct Shift {
    Seconds start, step;  // the grid: when step 0 is, and how long a step is
    Stop stop;            // where it can next set off from
    Seconds freeAt;       // and when
    Stop endStop;
    Seconds end;
    std::vector<Amount> capacity;
    // An unused vehicle stays at home, and costs nothing. If it gets a request, the drives to the
    // breaks that it has had so far count after all, and `owed` is their length.
    bool used;
    Metres owed;
    // Of vehicles that would serve a request equally well, the one with the least of this takes it.
    std::int32_t scarcity = 0;
};

}  // namespace konsai
