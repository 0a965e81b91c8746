// Numbers rows of integers from 0, in the order first seen. Equal rows get the same number.
#pragma once

#include <algorithm>
#include <span>

#include "model/memo.hpp"
#include "model/work.hpp"

namespace konsai {

// No row, route or state.
constexpr std::int32_t kNoRow = -1;

class RowTable {
public:
    using Row = std::span<const std::int32_t>;

    std::int32_t size() const { return std::int32_t(starts_.size()) - 1; }
    // Valid until the next row is added.
    Row operator[](std::int32_t number) const {
        return {words_.data() + starts_[number], words_.data() + starts_[number + 1]};
    }

    // Throws OverBudget once the table is full.
    std::int32_t numberOf(Row row) {
        std::uint64_t sum = row.size();
        for (std::int32_t word : row) sum = (sum ^ sum >> 29) * 0x9E3779B97F4A7C15ULL + std::uint32_t(word);
        const auto hash = std::uint32_t(mix(sum, sum >> 32));
        std::size_t i = hash & (slots_.size() - 1);
        for (; slots_[i].number != kNoRow; i = (i + 1) & (slots_.size() - 1))
            if (slots_[i].hash == hash && std::ranges::equal((*this)[slots_[i].number], row))
                return slots_[i].number;
        if (words_.size() + row.size() > kMostWords) throw OverBudget{};
        slots_[i] = {hash, size()};
        words_.insert(words_.end(), row.begin(), row.end());
        starts_.push_back(std::uint32_t(words_.size()));
        if (2 * starts_.size() > slots_.size()) grow();
        return size() - 1;
    }

private:
    static constexpr std::size_t kMostWords = 4 << 20;

    struct Place {
        std::uint32_t hash = 0;
        std::int32_t number = kNoRow;
    };

    void grow() {
        std::vector<Place> old(slots_.size() * 4);
        old.swap(slots_);
        for (const Place& place : old) {
            if (place.number == kNoRow) continue;
            std::size_t i = place.hash & (slots_.size() - 1);
            while (slots_[i].number != kNoRow) i = (i + 1) & (slots_.size() - 1);
            slots_[i] = place;
        }
    }

    std::vector<std::int32_t> words_;
    std::vector<std::uint32_t> starts_{0};
    std::vector<Place> slots_ = std::vector<Place>(64);
};

}  // namespace konsai
