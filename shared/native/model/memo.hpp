// A hash map from three 32-bit words to one, in which searches remember their states.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/units.hpp"

namespace konsai {

// Each search says what the three words mean to it.
struct Key {
    std::uint32_t a, b, c;

    bool operator==(const Key&) const = default;
};

inline std::size_t mix(std::uint64_t x, std::uint64_t y) {
    const std::uint64_t h = (x * 0x9E3779B97F4A7C15ULL ^ y) * 0xD6E8FEB86659FD93ULL;
    return h >> 32;
}

class Memo {
public:
    static constexpr std::uint32_t kMissing = ~0u;

    explicit Memo(std::size_t expected = 32) {
        std::size_t size = 64;
        while (size < 2 * expected) size *= 2;
        slots_.resize(size);
    }

    std::uint32_t find(const Key& key) const { return slots_[slotOf(key)].valuePlusOne - 1; }

    void prefetch(const Key& key) const { __builtin_prefetch(&slots_[home(key)]); }

    void put(const Key& key, std::uint32_t value) {
        Slot& slot = slots_[slotOf(key)];
        used_ += slot.valuePlusOne == 0;
        slot = {key, value + 1};
        if (2 * used_ > slots_.size()) grow();
    }

private:
    struct Slot {
        Key key;
        std::uint32_t valuePlusOne;
    };

    // Lookups are bound by cache misses, and successive keys mostly differ by one in `a` or `b`,
    // so such keys get neighbouring slots.
    std::size_t home(const Key& key) const {
        const std::size_t tile = mix(std::uint64_t(key.a >> 2) << 32 | key.b >> 2, key.c);
        return (tile + (key.a & 3) + 4 * (key.b & 3)) & (slots_.size() - 1);
    }

    std::size_t slotOf(const Key& key) const {
        constexpr std::size_t kPastTheTile = 17;
        std::size_t i = home(key);
        while (slots_[i].valuePlusOne && !(slots_[i].key == key))
            i = (i + kPastTheTile) & (slots_.size() - 1);
        return i;
    }

    void grow() {
        std::vector<Slot> old(slots_.size() * 4);
        old.swap(slots_);
        for (const Slot& slot : old)
            if (slot.valuePlusOne) slots_[slotOf(slot.key)] = slot;
    }

    std::vector<Slot> slots_;
    std::size_t used_ = 0;
};

// Lists of (name, step) pairs, each with a number that fits in a Key. Equal lists get the same
// number, and the empty list is 0.
class StepLists {
public:
    struct Cell {
        std::uint32_t tail;
        std::int32_t name;
        Step value;
    };

    const Cell& operator[](std::uint32_t list) const { return cells_[list]; }

    std::uint32_t push(std::uint32_t tail, std::int32_t name, Step value) {
        const Key key{tail, std::uint32_t(name), std::uint32_t(value)};
        std::uint32_t list = known_.find(key);
        if (list == Memo::kMissing) {
            known_.put(key, list = std::uint32_t(cells_.size()));
            cells_.push_back({tail, name, value});
        }
        return list;
    }

    // The list of the cells, which are sorted by name, with one more in its place if `name` >= 0.
    std::uint32_t of(const std::vector<Cell>& cells, std::int32_t name, Step value) {
        std::uint32_t list = 0;
        for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
            if (name > cell->name) list = push(list, name, value), name = -1;
            list = push(list, cell->name, cell->value);
        }
        return name >= 0 ? push(list, name, value) : list;
    }

private:
    Memo known_;
    std::vector<Cell> cells_{{0, -1, Step{0}}};
};

}  // namespace konsai
