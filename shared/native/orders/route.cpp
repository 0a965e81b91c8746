#include "orders/route.hpp"

namespace konsai {

Route::Route(const Tour& tour, const Plan& plan, bool riders) : Route(tour.grid(), riders) {
    Order order;
    for (const auto& [id, time] : plan) order.push_back(&tour.visit(id));
    feasible_ = tour.possible() && assign(order);
}

bool Route::assign(const Order& order) { return feasible_ = timing_.assign(order) && finish(); }

bool Route::adopt(Timing& timing) {
    std::swap(timing_, timing);
    return feasible_ = finish();
}

bool Route::finish() {
    timing_.finish();
    risk_ = -1;
    if (drives_.size() <= size()) drives_.resize(size() + 8), boardings_.resize(size() + 8);
    return measureDrives() && countLoads();
}

// Some may be aboard at the start but nobody is at the end, so everything is counted backwards.
// False if a passenger is aboard in a break.
bool Route::measureDrives() {
    const Grid& grid = timing_.grid();
    Metres toHome{0}, ridden{0};
    int aboard = 0, passengers = 0;
    bool restsAlone = true, serves = false;
    Stop to = grid.shift().endStop;
    for (auto i = std::ptrdiff_t(size()); true; --i) {
        const GridVisit& from = *timing_[i - 1].visit;
        const Metres metres = grid.metres(from.stop, to);
        to = from.stop;
        toHome += metres;
        ridden += metres * aboard;
        drives_[i] = {metres, toHome, aboard, passengers};
        if (i == 0) break;
        const int boards = from.boards();
        boardings_[i - 1] = {from.job->load.data(), boards};
        aboard -= boards;
        passengers -= boards * from.job->passenger;
        restsAlone &= (boards != 0) | !passengers;
        serves |= boards != 0;
    }
    lengthIfDriven_ = grid.shift().owed + toHome + (riders_ ? ridden : Metres{0});
    leavesHome_ = grid.shift().used || serves;
    return restsAlone;
}

// False if some drive is over the capacity.
bool Route::countLoads() {
    const std::vector<Amount>& capacity = grid().shift().capacity;
    const std::size_t slots = size();
    if (room_.size() < capacity.size() * drives_.size()) room_.resize(capacity.size() * drives_.size());
    Amount least{0};
    for (std::size_t kind = 0; kind < capacity.size(); ++kind) {
        Amount* rooms = &room_[kind * drives_.size()];
        Amount room = rooms[slots] = capacity[kind];
        for (std::size_t i = slots; i-- > 0;) {
            rooms[i] = room += boardings_[i].sign * boardings_[i].load[kind];
            least = std::min(least, room);
        }
    }
    return least == Amount{0};
}

void Route::markFull(const Job& job, std::size_t first, std::size_t end, std::int16_t* full) const {
    const bool breaks = !job.isRequest();
    for (std::size_t i = first; i < end; ++i) full[i] = breaks && drives_[i].passengers;
    for (std::size_t kind = 0; kind < job.load.size(); ++kind) {
        const Amount load = job.load[kind];
        const Amount* rooms = &room_[kind * drives_.size()];
        for (std::size_t i = first; load > Amount{0} && i < end; ++i) full[i] |= load > rooms[i];
    }
}

}  // namespace konsai
