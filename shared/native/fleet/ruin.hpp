// Ways to open up part of the fleet's day, so that it can be put together differently.
#pragma once

#include "fleet/fleet.hpp"

namespace konsai {

class Ruin {
public:
    Ruin(Fleet& fleet, Random& random) : fleet_(fleet), random_(random) {}

    // Removes some jobs near `centre` at `time`, and adds them to `removed`. False if that led to
    // routes that cannot be driven, which the caller then rolls back.
    bool around(int centre, Seconds time, std::vector<int>& removed);

private:
    void takeRelated(int centre, Seconds time, std::size_t count);
    void takeString(int vehicle, Seconds time, std::size_t length);
    bool exchangeTails(int a, int b, Seconds time);
    std::size_t emptyPointNear(int vehicle, Seconds time);
    int vehicleNear(Stop stop, Seconds time, int except);
    void take(int job);

    Fleet& fleet_;
    Random& random_;
    std::vector<int> taken_;
    std::vector<std::pair<double, int>> ranked_;
};

}  // namespace konsai
