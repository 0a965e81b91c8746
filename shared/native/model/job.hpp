// What a vehicle is asked to do, in seconds and apart from any vehicle's grid.
#pragma once

#include <memory>
#include <optional>

#include "model/units.hpp"

namespace konsai {

constexpr std::size_t kMaxVisitsPerJob = 64;

enum class Action : std::uint8_t { Dropoff, Pickup, Break };

// As it was asked for. GridVisit is the same visit on one vehicle's grid.
struct Visit {
    VisitId id;
    Stop stop;
    Action action;
    Seconds earliest, latest, service;
    // From the start of the job's previous visit: a least stay before a pickup, or a ride limit
    // before a drop-off.
    Seconds lag;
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
};

}  // namespace konsai
