// A zone sums up all that the timing of a partial order means for the visits still to come. The
// exact searches compare partial orders by their zones; the order that wins is timed by Timing.
//
// Later visits are helped if some past ones were early (the last visit, and each drop-off that
// began a least stay) and others late (each pickup that began a ride limit). A zone is a matrix,
// whose entry (row, column) is the least that the column's time can exceed the row's. Row 0 and
// column 0 are step 0, column 1 is the last visit, and the other rows and columns are the open
// rides and stays, in the order of their visits. A zone that is nowhere greater than another
// allows every future that the other does.
#pragma once

#include <bit>

#include "model/grid.hpp"

namespace konsai {

// A set of up to 128 visits, by index.
__extension__ using VisitSet = unsigned __int128;
constexpr std::size_t kMaxSetSize = 128;

constexpr VisitSet setOf(std::size_t visit) { return VisitSet{1} << visit; }
inline int sizeOf(VisitSet set) {
    return std::popcount(std::uint64_t(set)) + std::popcount(std::uint64_t(set >> 64));
}
inline int lowest(VisitSet set) {
    return std::uint64_t(set) ? std::countr_zero(std::uint64_t(set))
                              : 64 + std::countr_zero(std::uint64_t(set >> 64));
}

struct Zone {
    const Step* least;
    VisitSet rides, stays;  // the visits that will end them

    int rows() const { return 1 + sizeOf(rides); }
    int columns() const { return 2 + sizeOf(stays); }
    int rowOf(int visit) const { return 1 + sizeOf(rides & (setOf(visit) - 1)); }
    int columnOf(int visit) const { return 2 + sizeOf(stays & (setOf(visit) - 1)); }

    // Makes visit `index`, `gap` steps or more after the last visit and no later than `by`, and
    // writes the zone that results. False if that breaks a window or a lag.
    bool extend(std::span<const GridVisit> visits, int index, Step gap, std::vector<Step>& out,
                Step by = kNever) const {
        const GridVisit& visit = visits[index];
        const Step latest = std::min(visit.latest, by);
        const int height = rows(), width = columns();
        const int ride = rides & setOf(index) ? rowOf(index) : -1;
        const int stay = stays & setOf(index) ? columnOf(index) : -1;

        // to[row]: the least that this visit follows the row.
        // from[column]: the least that the column follows this visit.
        Step to[kMaxSetSize + 2], from[kMaxSetSize + 2];
        for (int row = 0; row < height; ++row) {
            const Step* entry = least + row * width;
            to[row] = std::max(entry[0] + visit.earliest, entry[1] + gap);
            if (stay >= 0) to[row] = std::max(to[row], entry[stay] + visit.minLag);
        }
        if (to[0] > latest || (ride >= 0 && to[ride] > visit.maxLag)) return false;
        for (int column = 0; column < width; ++column) {
            from[column] = least[column] - latest;
            if (ride >= 0) from[column] = std::max(from[column], least[ride * width + column] - visit.maxLag);
        }

        // A job's next visit has the next index, so what this visit opens goes where it would have been.
        const bool opensRide = !visit.last && visits[index + 1].maxLag < kNever;
        const int newRow = opensRide ? rowOf(index) : -1;
        const int newColumn = !visit.last && visits[index + 1].minLag > Step{0} ? columnOf(index) : -1;
        out.clear();
        const auto writeRow = [&](const Step* entry, Step toVisit) {
            for (int column = 0; column <= width; ++column) {
                if (column == 1 || column == newColumn) out.push_back(toVisit);
                if (column == 1 || column == stay || column == width) continue;
                out.push_back(entry ? std::max(entry[column], toVisit + from[column]) : from[column]);
            }
        };
        for (int row = 0; row <= height; ++row) {
            if (row == newRow) writeRow(nullptr, Step{0});
            if (row != ride && row != height) writeRow(least + row * width, to[row]);
        }
        return true;
    }
};

inline bool nowhereGreater(const Step* a, const Step* b, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i)
        if (a[i] > b[i]) return false;
    return true;
}

}  // namespace konsai
