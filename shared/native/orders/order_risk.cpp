#include "orders/order_risk.hpp"

#include "model/reserves.hpp"

namespace konsai {
namespace {

// A very slow drive is this many deviations over its time.
constexpr double kRareDeviations = 2.33;
// A wait lowers the deviation of what follows by this part of its length.
constexpr double kAbsorbed = 0.5;

// Of the boarding at one visit and the drive to the next, for a spread of 1.
double varianceBetween(const Grid& grid, const GridVisit& from, const GridVisit& to) {
    const auto drive = double(grid.hop(from.stop, to.stop).seconds());
    const auto door = double(from.door());
    return drive * drive + door * door;
}

int riskOfRide(const Timing& timing, std::ptrdiff_t dropoff, double spread) {
    const Grid& grid = timing.grid();
    const Slot& slot = timing[dropoff];
    double variance = 0;
    for (std::ptrdiff_t i = dropoff; i > slot.tied; --i)
        variance += varianceBetween(grid, *timing[i - 1].visit, *timing[i].visit);
    const Seconds driven = raw(slot.driven - timing[slot.tied].driven) * grid.shift().step;
    return chanceOfPassing(slot.visit->asked().reserve.lag - driven, spread * std::sqrt(variance));
}

}  // namespace

std::int64_t riskOfOrder(const Timing& timing) {
    const Grid& grid = timing.grid();
    std::int64_t risk = 0;
    double chain = 0, spread = 0;  // `chain` is the deviation of the last visit's start, over the spread
    Seconds began = grid.shift().freeAt;
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t(timing.size()); ++i) {
        const GridVisit &from = *timing[i - 1].visit, &visit = *timing[i].visit;
        const Reserve& reserve = visit.asked().reserve;
        spread = std::max(spread, reserve.rareRate / kRareDeviations);
        const Seconds arrives = began + from.service + grid.hop(from.stop, visit.stop).seconds();
        chain = std::sqrt(chain * chain + varianceBetween(grid, from, visit));
        if (reserve.due < kOpen) risk += chanceOfPassing(reserve.due - arrives, spread * chain);
        if (visit.maxLag < kNever && timing[i].tied != Slot::kUntied) risk += riskOfRide(timing, i, spread);
        began = grid.time(timing[i].earliest);
        chain = spread > 0 ? std::max(0.0, chain - kAbsorbed * double(began - arrives) / spread) : 0;
    }
    return risk;
}

}  // namespace konsai
