// One vehicle's order of visits, kept ready for insertion: its timing, its load and its length.
#pragma once

#include "model/tour.hpp"
#include "orders/order_risk.hpp"

namespace konsai {

// From the slot before to one slot. A route's last drive is the way home.
struct Drive {
    Metres metres;
    Metres toHome;   // from its start
    int aboard;      // requests
    int passengers;  // those of them that are not parcels
};

class Route {
public:
    // With `riders`, each request's metres aboard count towards the length.
    Route(const Grid& grid, bool riders) : timing_(grid), riders_(riders) {}
    Route(const Tour& tour, const Plan& plan, bool riders);

    const Grid& grid() const { return timing_.grid(); }
    bool riders() const { return riders_; }
    // Nothing below has a meaning unless the route is feasible.
    bool feasible() const { return feasible_; }
    const Timing& timing() const { return timing_; }
    std::span<const Slot> slots() const { return timing_.slots(); }
    std::size_t size() const { return timing_.size(); }
    const Drive& driveTo(std::size_t slot) const { return drives_[slot]; }
    // For each drive from `first` up to `end`, whether it has no room for the job's load. For breaks,
    // whether a passenger is aboard.
    void markFull(const Job& job, std::size_t first, std::size_t end, std::int16_t* full) const;

    // An unused vehicle without a request stays at home, and has no length.
    Metres length() const { return leavesHome_ ? lengthIfDriven_ : Metres{0}; }
    Metres lengthIfDriven() const { return lengthIfDriven_; }

    // See riskOfOrder(). It is worked out when first asked for.
    std::int64_t risk() const { return risk_ < 0 ? risk_ = riskOfOrder(timing_) : risk_; }

    // Makes this the order, which has whole jobs. False if that breaks a rule.
    bool assign(const Order& order);
    // The same for an order that is already timed. `timing` is left with the old one.
    bool adopt(Timing& timing);

private:
    // Kept side by side, so that counting each kind of load need not go through every job.
    struct Boarding {
        const Amount* load;
        std::int64_t sign;
    };

    bool finish();
    bool measureDrives();
    bool countLoads();

    Timing timing_;
    bool riders_, feasible_ = false, leavesHome_ = false;
    Metres lengthIfDriven_{0};
    mutable std::int64_t risk_ = -1;
    std::vector<Drive> drives_;
    std::vector<Boarding> boardings_;  // by slot
    std::vector<Amount> room_;         // for each kind of load, and in it for each drive
};

}  // namespace konsai
