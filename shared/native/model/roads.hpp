// Fastest paths between all stops; among equally fast paths, the shortest.
#pragma once

#include <cstddef>
#include <optional>
#include <tuple>

#include "model/units.hpp"

namespace konsai {

// The fastest path between two stops, in 32 bits each so that more of the table stays cached.
class Hop {
public:
    Hop(Seconds seconds, Metres metres) : seconds_(std::int32_t(seconds)), metres_(std::int32_t(metres)) {}

    Seconds seconds() const { return Seconds{seconds_}; }
    Metres metres() const { return Metres{metres_}; }

private:
    std::int32_t seconds_, metres_;
};

class Roads {
public:
    using Matrix = std::vector<std::vector<std::optional<std::int32_t>>>;
    using Link = std::tuple<Stop, Stop, std::int32_t, std::int32_t>;

    // Longer than any shift, so a missing road needs no case of its own in a timing test.
    static constexpr Seconds kNoRoad{1 << 22};

    Roads(const Matrix& seconds, const Matrix& metres);
    Roads(Stop stops, const std::vector<Link>& links);

    // The same paths, each taking `factor` times as long, and then longer by the exit of the stop
    // that it leaves and the approach of the one that it reaches.
    Roads slowed(double factor, const std::vector<std::int32_t>& exits,
                 const std::vector<std::int32_t>& approaches) const;

    Stop stops() const { return stops_; }
    void check(Stop stop) const;
    const Hop& hop(Stop from, Stop to) const { return hops_[std::size_t(from) * stops_ + to]; }
    // Over all the other stops that have a way there.
    Seconds meanDriveTo(Stop to) const { return drivesTo_[to].mean; }
    Seconds longestDriveTo(Stop to) const { return drivesTo_[to].longest; }

private:
    struct Drives {
        Seconds mean, longest;
    };

    void close(std::vector<double>& packed);
    void sumUp();

    Stop stops_;
    std::vector<Hop> hops_;
    std::vector<Drives> drivesTo_;
};

}  // namespace konsai
