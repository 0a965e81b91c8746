// A partial route's prospect is what it has still to drive, for each choice of the players to come.
// Routes whose prospects differ only by a constant count as one, and a route that can never be
// shorter than another is dropped. That is what keeps the states of a sweep few.
#pragma once

#include "fares/turns.hpp"

namespace konsai {

// Past this, sums of a few could overflow, and the sweep gives up.
constexpr std::int32_t kTooLong = 1 << 29;

// A partial route: its prospect's number, and the least length that it could end with.
struct Option {
    std::int32_t prospect, length;
};

class Prospects {
public:
    // With `riders`, each request's metres aboard count too. Like prune(), it throws OverBudget.
    Prospects(const Turns& turns, bool riders, Work& work);

    // The empty route, before the first turn. Its prospect is kNoRow if no subset has a plan.
    Option start() const { return start_; }
    // Appends what the option can become in this turn, with the player out or in.
    void follow(std::size_t turn, Option option, bool in, std::vector<Option>& into) const;
    // Sorts options that wait for this turn by length, and drops those that another makes needless.
    void prune(std::size_t turn, std::vector<Option>& options);

private:
    static constexpr std::int64_t kMostBytes = 128 << 20;
    // What is left to drive in a few fixed futures. Most routes beat each other in one of them.
    static constexpr std::size_t kProbes = 16;
    using Probes = std::array<std::int32_t, kProbes>;

    struct Stage {
        RowTable rows;  // the number of options with the player out, then those, then those with it in
        std::vector<Probes> probes;
        Memo excesses;
    };

    std::vector<Option> addStage(std::size_t turn, const Turn& moves, bool riders,
                                 std::span<const Option> next);
    Option prospectOf(std::size_t turn, std::span<const Option> out, std::span<const Option> in);
    RowTable::Row optionsOf(std::size_t turn, std::int32_t prospect, bool in) const;
    std::int32_t leastExcess(std::size_t turn, std::int32_t a, std::int32_t b) const;
    std::int32_t mostExcess(std::size_t turn, std::int32_t a, std::int32_t b);

    Work& work_;
    Work bytes_{kMostBytes};
    std::vector<Stage> stages_;
    Option start_;
    std::vector<std::int32_t> row_;
};

}  // namespace konsai
