#include "orders/timing.hpp"

#include <unordered_map>

namespace konsai {
namespace {

Slot unbound(const GridVisit& visit) {
    return {&visit, visit.earliest, visit.latest, Step{0}, Step{0}, kNever, Slot::kUntied};
}

}  // namespace

void Timing::clear() {
    if (slots_.empty()) slots_.resize(2);
    at(-1) = unbound(grid_->settingOff());
    size_ = 0;
}

void Timing::keepFirst(const Timing& other, std::size_t count) {
    grid_ = other.grid_;
    if (slots_.size() < count + 2) slots_.resize(count + 2);
    std::copy_n(other.slots_.begin(), count + 1, slots_.begin());
    size_ = count;
}

bool Timing::assign(const Order& order) {
    clear();
    for (const GridVisit* visit : order)
        if (!append(*visit)) return false;
    return true;
}

// A guarded visit brings forward the latest starts of those before it.
bool Timing::keepReserveOfLast() {
    const Slot& last = at(std::ptrdiff_t(size_) - 1);
    const GridVisit& visit = *last.visit;
    const Reserve& reserve = visit.asked().reserve;
    const Seconds due = reserve.due + Seconds{visit.delay}, reach = grid_->reach(visit.stop, reserve);
    const Seconds step = grid_->shift().step;
    for (auto i = std::ptrdiff_t(size_) - 1; i > 0 && raw(last.driven - at(i).driven) * step < reach; --i) {
        Slot& slot = at(i - 1);
        // In seconds, since most bind nothing, and a step takes a division.
        const Seconds latest = due - grid_->slowly(*slot.visit, visit.stop, reserve);
        if (latest >= grid_->time(slot.latest)) continue;
        slot.latest = grid_->floorStep(latest);
        if (slot.earliest > slot.latest) return false;
    }
    return true;
}

// Makes the earliest starts true again, from this slot on. A ride that is too long is cured by a
// later pickup, after which all that follows the pickup is timed again.
bool Timing::pushLater(std::size_t from) {
    for (auto i = std::ptrdiff_t(from); i < std::ptrdiff_t(size_); ++i) {
        Slot& slot = at(i);
        slot.earliest = std::max(slot.earliest, at(i - 1).earliest + slot.gap);
        if (slot.tied != Slot::kUntied) {
            Slot& tied = at(slot.tied);
            slot.earliest = std::max(slot.earliest, tied.earliest + slot.visit->minLag);
            if (slot.earliest - tied.earliest > slot.visit->maxLag) {
                tied.earliest = slot.earliest - slot.visit->maxLag;
                if (tied.earliest > tied.latest) return false;
                i = slot.tied;
            }
        }
        if (slot.earliest > slot.latest) return false;
    }
    return true;
}

void Timing::finish() {
    at(size_) = unbound(grid_->comingHome());
    Step latest = at(size_).latest;  // as far as the next slot allows
    for (auto i = std::ptrdiff_t(size_); i-- > 0;) {
        Slot& slot = at(i);
        slot.latest = std::min(slot.latest, latest);
        latest = slot.latest - slot.gap;
        if (slot.tied == Slot::kUntied) continue;
        Slot& tied = at(slot.tied);
        tied.latest = std::min(tied.latest, slot.latest - slot.visit->minLag);
        if (slot.visit->maxLag >= kNever) continue;
        const Step slack = slot.visit->maxLag - (slot.driven - tied.driven);
        for (std::ptrdiff_t j = i; j > slot.tied; --j) at(j).slack = std::min(at(j).slack, slack);
    }
}

// A ride limit works forwards: a drop-off is due that long after the last possible pickup.
void Timing::finishExactly() {
    for (bool again = true; again;) {
        finish();
        again = false;
        for (Slot& slot : std::span(&at(0), size_)) {
            if (slot.tied == Slot::kUntied || slot.latest - at(slot.tied).latest <= slot.visit->maxLag)
                continue;
            slot.latest = at(slot.tied).latest + slot.visit->maxLag;
            again = true;
        }
    }
}

// The latest starts are a timetable, so pushing up to them cannot fail.
void Timing::putOff(std::size_t slot, Step step) {
    at(slot).earliest = std::clamp(step, at(slot).earliest, at(slot).latest);
    pushLater(slot);
}

Plan Timing::plan(const Plan& near) const {
    const std::unordered_map<VisitId, Seconds> times(near.begin(), near.end());
    Timing timed = *this;
    timed.finishExactly();
    const std::span<Slot> slots(&timed.at(0), size_);
    for (Slot& slot : slots)
        if (const auto old = times.find(slot.visit->id); old != times.end())
            slot.earliest = std::clamp(grid_->floorStep(old->second), slot.earliest, slot.latest);
    timed.pushLater(0);
    std::ranges::sort(slots, {},
                      [](const Slot& slot) { return std::pair(slot.earliest, slot.visit->rank()); });
    Plan plan;
    for (const Slot& slot : slots) plan.emplace_back(slot.visit->id, grid_->time(slot.earliest));
    return plan;
}

}  // namespace konsai
