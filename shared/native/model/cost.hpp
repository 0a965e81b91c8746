// What a plan costs: the objective, and then what tells equal plans apart.
#pragma once

#include <compare>

#include "model/tour.hpp"

namespace konsai {

// Own costs are whole multiples of 1 / kCostScale, so that sums are exact and ties are ties.
constexpr double kCostScale = 1e6;

struct Objective {
    double perMetre = 1;    // the cost of a metre driven
    bool riders = false;    // each request's metres aboard count as well
    bool ownCosts = false;  // the requests' own costs count too
    bool manners = false;   // ties go first to passengers at their own stops, scarce vehicles and parcels
    // Between vehicles, what is worth driving to make a miss less likely by one in a thousand.
    Metres perRisk{0};
};

// Plans are compared field by field, so each matters more than all those below it.
struct Cost {
    double objective = 0;
    std::int64_t discourtesy = 0;  // see OwnStops
    std::int64_t scarcity = 0;     // the vehicle's, for each request
    std::int64_t parcels = 0;      // the summed times of their drop-offs
    std::int64_t risk = 0;         // the limits that are expected to be missed, in thousandths
    double own = 0;
    double aboard = 0;  // steps
};

// A request's own cost, as a sum with one term for each visit, so that a diagram can add it up node
// by node. A stay is satiated once it has lasted as long as the rider wants, and the terms suppose
// that every stay is. unsatiated() is the correction for one that is cut short.
class OwnCosts {
public:
    explicit OwnCosts(const Tour& tour) : tour_(tour) {}

    // What the visits already made contribute.
    double spent(const Job& job) const;
    double at(const GridVisit& visit, Step step) const { return at(*visit.job, indexOf(visit), step); }
    // When the stay that begins with this visit is satiated, or 0 if no pickup can come sooner.
    Step satiatedAt(const GridVisit& dropoff, Step step) const;
    // The same for a stay that has already begun, and ends with this first visit of its job.
    Step satiatedBefore(const GridVisit& pickup) const;
    double unsatiated(const Job& job, Step pickup, Step satiated) const;

private:
    static std::size_t indexOf(const GridVisit& visit) { return visit.id - visit.job->visits.front().id; }
    double at(const Job& job, std::size_t index, Step step) const;
    Step satiation(const Job& job, std::size_t pickup) const;

    const Tour& tour_;
};

double ownCost(const Tour& tour, std::size_t job, const Plan& plan);
Cost costOf(const Tour& tour, const Plan& plan, const Objective& objective);
// Whether the plan makes every visit of the tour and keeps every rule.
bool admits(const Tour& tour, const Plan& plan);

}  // namespace konsai
