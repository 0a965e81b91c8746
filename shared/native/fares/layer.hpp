// The partial orders of one size that no other makes needless, by the visits that they have made.
#pragma once

#include "model/memo.hpp"
#include "orders/zone.hpp"

namespace konsai {

struct PartialOrder {
    Metres length;
    const Step* zone;
    int last;
};

// Orders with the same visits and the same last one. Each is shorter, or allows more, than any other.
class Front {
public:
    void reset(std::size_t zoneSize) { size_ = zoneSize, count_ = 0; }
    bool empty() const { return !count_; }

    // Returns the number of orders that it was compared with.
    std::int64_t offer(Metres length, const Step* zone) {
        for (std::size_t i = 0; i < count_; ++i)
            if (lengths_[i] <= length && nowhereGreater(zoneAt(i), zone, size_)) return std::int64_t(i);
        const std::size_t compared = 2 * count_;
        for (std::size_t i = count_; i-- > 0;)
            if (length <= lengths_[i] && nowhereGreater(zone, zoneAt(i), size_) && i != --count_)
                put(i, lengths_[count_], zoneAt(count_));
        add(length, zone);
        return std::int64_t(compared);
    }

    // For an order that is known to belong.
    void add(Metres length, const Step* zone) {
        if (lengths_.size() <= count_) lengths_.resize(2 * count_ + 1);
        if (zones_.size() < (count_ + 1) * size_) zones_.resize((2 * count_ + 1) * size_);
        put(count_++, length, zone);
    }

private:
    friend class Layer;

    Step* zoneAt(std::size_t i) { return &zones_[i * size_]; }
    void put(std::size_t i, Metres length, const Step* zone) {
        lengths_[i] = length;
        Step* into = zoneAt(i);
        for (std::size_t k = 0; k < size_; ++k) into[k] = zone[k];
    }

    std::size_t size_ = 0, count_ = 0;
    std::vector<Metres> lengths_;
    std::vector<Step> zones_;
};

class Layer {
public:
    struct State {
        VisitSet made;
        std::uint32_t front, zoneSize;
        std::uint32_t rival;  // the previous state with the same hash
    };

    const std::vector<State>& states() const { return states_; }
    std::size_t bytes() const {
        return states_.size() * 3 * sizeof(State) + fronts_.size() * sizeof(Stored) +
               lengths_.size() * sizeof(Metres) + zones_.size() * sizeof(Step);
    }

    void clear() {
        known_ = Memo(states_.size());
        states_.clear(), fronts_.clear(), lengths_.clear(), zones_.clear();
    }

    // Returns the number of steps stored.
    std::int64_t add(VisitSet made, int last, const Front& front) {
        State& state = stateOf(made);
        fronts_.push_back({state.front, std::uint32_t(lengths_.size()), std::uint32_t(zones_.size()),
                           std::uint32_t(front.count_), last});
        state.front = std::uint32_t(fronts_.size() - 1);
        state.zoneSize = std::uint32_t(front.size_);
        lengths_.insert(lengths_.end(), front.lengths_.data(), front.lengths_.data() + front.count_);
        zones_.insert(zones_.end(), front.zones_.data(), front.zones_.data() + front.count_ * front.size_);
        return std::int64_t(front.count_ * front.size_);
    }

    void gather(const State& state, std::vector<PartialOrder>& partials) const {
        partials.clear();
        for (std::uint32_t id = state.front; id != Memo::kMissing; id = fronts_[id].sibling) {
            const Stored& front = fronts_[id];
            for (std::uint32_t i = 0; i < front.count; ++i)
                partials.push_back(
                    {lengths_[front.length + i], &zones_[front.zone + i * state.zoneSize], front.last});
        }
    }

private:
    struct Stored {
        std::uint32_t sibling, length, zone, count;
        int last;
    };

    State& stateOf(VisitSet made) {
        const Key key{std::uint32_t(made), std::uint32_t(made >> 32),
                      std::uint32_t(mix(std::uint64_t(made >> 64), 0))};
        const std::uint32_t rival = known_.find(key);
        for (std::uint32_t id = rival; id != Memo::kMissing; id = states_[id].rival)
            if (states_[id].made == made) return states_[id];
        known_.put(key, std::uint32_t(states_.size()));
        return states_.emplace_back(State{made, Memo::kMissing, 0, rival});
    }

    Memo known_;
    std::vector<State> states_;
    std::vector<Stored> fronts_;
    std::vector<Metres> lengths_;
    std::vector<Step> zones_;
};

}  // namespace konsai
