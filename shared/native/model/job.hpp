// What a vehicle is asked to do, in seconds and apart from any vehicle's grid.
#pragma once

#include <memory>
#include <optional>

#include "model/units.hpp"

namespace konsai {

constexpr std::size_t kMaxVisitsPerJob = 64;

enum class Action : std::uint8_t { Dropoff, Pickup, Break };

struct Visit {
    VisitId id;
    Stop stop;
    Action action;
    Seconds earliest, latest, service;
    // From the start of the job's previous visit: a least stay before a pickup, or a ride limit
    // before a drop-off.
    Seconds lag;
};

// A request's own cost for each step.
struct Rates {
    double ride = 0, wait = 0, stay = 0, discount = 1;
    std::optional<Seconds> waitsFrom;   // until the first pickup
    std::optional<Seconds> waitsUntil;  // from the first drop-off
    std::vector<Seconds> satiation;     // for each leg
    std::optional<double> cap;          // the most that a plan may cost it, in kCostScale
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
    Seconds start, step;  // the grid
    Stop stop;
    Seconds freeAt;
    Stop endStop;
    Seconds end;
    std::vector<Amount> capacity;
    bool used;    // an unused vehicle stays at home, and costs nothing, unless it gets a request
    Metres owed;  // and then its drives to the breaks so far count after all
};

}  // namespace konsai
