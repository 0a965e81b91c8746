#include "orders/sequence.hpp"

#include <stdexcept>
#include <unordered_map>

namespace konsai {

bool Sequence::timeEarliest(const Grid& grid, Ties ties) {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
        Slot& slot = slots_[i];
        slot.driven = 0;
        slot.before = -1;
        if (i > 0) {
            const Slot& previous = slots_[i - 1];
            Step gap = grid.gap(previous.visit, slot.visit);
            if (ties == kRanked && !gap && slot.visit.rank() < previous.visit.rank()) gap = 1;
            slot.driven = previous.driven + gap;
            slot.earliest = std::max(slot.earliest, previous.earliest + gap);
        }
        if (slot.earliest > slot.latest) return false;
        if (!slot.visit.lagged()) continue;
        slot.before = std::int32_t(i) - 1;
        while (slot.before >= 0 && slots_[slot.before].visit.id + 1 != slot.visit.id) --slot.before;
        if (slot.before < 0 && !partial_) throw std::invalid_argument("a job's visits are out of order");
        if (slot.before < 0) continue;
        if (slot.driven - slots_[slot.before].driven > slot.visit.maxLag) return false;
    }
    return pushLater();
}

bool Sequence::time(const Grid& grid, Ties ties) {
    if (!timeEarliest(grid, ties)) return false;
    pullEarlier();
    return true;
}

// A ride that is too long is cured by a later pickup, and all that follows is timed again.
bool Sequence::pushLater() {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
        Slot& slot = slots_[i];
        if (i > 0)
            slot.earliest =
                std::max(slot.earliest, slots_[i - 1].earliest + slot.driven - slots_[i - 1].driven);
        if (slot.before >= 0)
            slot.earliest = std::max(slot.earliest, slots_[slot.before].earliest + slot.visit.minLag);
        if (slot.earliest > slot.latest) return false;
        if (slot.before < 0) continue;
        Slot& pickup = slots_[slot.before];
        if (slot.earliest - pickup.earliest <= slot.visit.maxLag) continue;
        pickup.earliest = slot.earliest - slot.visit.maxLag;
        if (pickup.earliest > pickup.latest) return false;
        i = slot.before;
    }
    return true;
}

void Sequence::pullEarlier() {
    for (bool again = true; again;) {
        for (std::size_t i = slots_.size(); i-- > 1;) {
            const Slot& slot = slots_[i];
            Slot& previous = slots_[i - 1];
            previous.latest = std::min(previous.latest, slot.latest - slot.driven + previous.driven);
            if (slot.before >= 0)
                slots_[slot.before].latest =
                    std::min(slots_[slot.before].latest, slot.latest - slot.visit.minLag);
        }
        again = false;
        for (Slot& slot : slots_) {
            if (slot.before < 0 || slot.latest - slots_[slot.before].latest <= slot.visit.maxLag) continue;
            slot.latest = slots_[slot.before].latest + slot.visit.maxLag;
            again = true;
        }
    }
}

void Sequence::putOff(std::size_t slot, Step step) {
    slots_[slot].earliest = std::clamp(step, slots_[slot].earliest, slots_[slot].latest);
    pushLater();
}

Plan Sequence::plan(const Grid& grid, const Plan& near) const {
    const std::unordered_map<VisitId, Seconds> times(near.begin(), near.end());
    Sequence timed = *this;
    for (Slot& slot : timed.slots_)
        if (const auto old = times.find(slot.visit.id); old != times.end())
            slot.earliest = std::clamp(grid.floorStep(old->second), slot.earliest, slot.latest);
    timed.pushLater();  // cannot fail: the latest starts are a timetable, and none is passed
    std::sort(timed.slots_.begin(), timed.slots_.end(), [](const Slot& a, const Slot& b) {
        return std::pair(a.earliest, a.visit.rank()) < std::pair(b.earliest, b.visit.rank());
    });
    Plan plan;
    for (const Slot& slot : timed.slots_) plan.emplace_back(slot.visit.id, grid.time(slot.earliest));
    return plan;
}

}  // namespace konsai
