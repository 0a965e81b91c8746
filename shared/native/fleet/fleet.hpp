// Every vehicle's route, with the moves that a search makes on them and a way to take them back.
#pragma once

#include "orders/inserter.hpp"

namespace konsai {

// What it is worth to leave alone what is about to happen.
struct Calm {
    Seconds until = -kOpen;  // for visits planned before this
    Metres gain{0};          // the least that a change of vehicle, or of a vehicle's next stop, must save
};

class Fleet {
public:
    static constexpr int kNowhere = -1;

    // Where one job is. Everywhere in the fleet search, a job is named by the index of this.
    struct Assignment {
        const Job* job;
        int pinnedTo;              // the only vehicle that may do it, or kNowhere if any may
        int vehicle;               // kNowhere while it is out of every route
        Seconds time;              // roughly when it begins
        int settledOn = kNowhere;  // its vehicle before the search, if it is about to begin
    };

    Fleet(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans, const Objective& objective,
          Calm calm);

    const std::vector<Route>& routes() const { return routes_; }
    const std::vector<Assignment>& assignments() const { return assignments_; }
    Metres length() const;
    // The length and the price of unsettling, with scarcity to break ties.
    double cost() const;
    // What the routes' risk is worth, in metres.
    double priceOfRisk() const;
    int jobOf(const GridVisit& visit, int vehicle) const;
    // The first slot that cannot start before `time`.
    std::size_t slotAt(int vehicle, Seconds time) const;

    // A time at which some vehicle could make one of the job's visits, if any could.
    std::optional<Seconds> anyTimeFor(int job, Random& random);

    // Adds a job that no vehicle has yet.
    int add(const Job& newcomer, int pinnedTo = kNowhere);
    // Takes the jobs off their vehicles.
    void remove(const std::vector<int>& jobs);
    // Puts the job where it adds least. False if it fits nowhere.
    bool insert(int job, Inserter& inserter, Work& work);
    // Exchanges what two vehicles do from these slots on, if both can.
    // Their breaks must have been removed first.
    bool swapTails(int a, std::size_t fromA, int b, std::size_t fromB);

    // Keeps the moves since the last commit, or takes them all back.
    void commit();
    void rollBack();
    // Goes back to routes that were committed earlier.
    void reset(const std::vector<Route>& routes);

private:
    // The job's visits on the vehicle's grid; empty if the vehicle could not do it even alone.
    std::span<const GridVisit> visitsOn(int job, int vehicle);
    double surcharge(int job, int vehicle) const;
    bool appendTail(int from, std::size_t slot, int to, Order& order);
    Route& routeToChange(int vehicle);
    void updateAssignments(int vehicle);

    Calm calm_;
    Metres perRisk_;
    bool surcharged_ = false;
    std::vector<double> scarcities_;               // by vehicle, in metres for each request
    std::vector<std::pair<int, Stop>> nextStops_;  // of the vehicles that are about to go there
    std::vector<Route> routes_;
    std::vector<int> changed_;      // the vehicles whose routes have changed since the last commit
    std::vector<Route> committed_;  // what those routes were
    std::vector<int> losing_;
    std::vector<Assignment> assignments_;
    std::vector<int> jobByVisit_, breaksByVehicle_;
    std::vector<std::int32_t> placedAt_;  // for each job and vehicle, where its visits are in `placed_`
    std::vector<std::vector<GridVisit>> placed_;  // routes point into these, so they never move
    Order order_, otherOrder_;
};

}  // namespace konsai
