// Every vehicle's route, with the moves that a search makes on them and a way to take them back.
#pragma once

#include "orders/inserter.hpp"

namespace konsai {

class Fleet {
public:
    static constexpr int kNowhere = -1;

    struct Task {
        const Job* job;
        int home;      // the only vehicle that may do it, or kNowhere if any may
        int vehicle;   // where it is now
        Seconds time;  // roughly when it begins
    };

    Fleet(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans, bool riders);

    const std::vector<Route>& routes() const { return routes_; }
    const std::vector<Task>& tasks() const { return tasks_; }
    Metres length() const;
    int taskOf(const GridVisit& visit, int vehicle) const;
    // The first slot that cannot start before `time`.
    std::size_t slotAt(int vehicle, Seconds time) const;

    // A time at which some vehicle could make one of the task's visits, if any could.
    std::optional<Seconds> anyTimeFor(int task, Random& random);

    // Adds a task that no vehicle has yet.
    int add(const Job& job);
    // Takes the tasks off their vehicles.
    void remove(const std::vector<int>& tasks);
    // Puts the task where it adds least. False if it fits nowhere.
    bool insert(int task, Inserter& inserter, Work& work);
    // Exchanges what two vehicles do from these slots on, if both can. Their breaks must be out.
    bool swapTails(int a, std::size_t fromA, int b, std::size_t fromB);

    void commit();
    void rollBack();
    // Goes back to routes that were committed earlier.
    void reset(const std::vector<Route>& routes);

private:
    std::span<const GridVisit> placed(int task, int vehicle);
    bool appendTail(int from, std::size_t slot, int to, Order& order);
    Route& touch(int vehicle);
    void locate(int vehicle);

    std::vector<Route> routes_, saved_;
    std::vector<int> touched_, removed_;
    std::vector<Task> tasks_;
    std::vector<int> taskByVisit_, breaksByVehicle_;
    std::vector<std::int32_t> placedAt_;  // for each task and vehicle, where its visits are in `placed_`
    std::vector<std::vector<GridVisit>> placed_;  // routes point into these, so they never move
    Order order_, otherOrder_;
};

}  // namespace konsai
