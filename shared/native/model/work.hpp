// Work is counted, never timed, so that the same input always gives the same answer.
#pragma once

#include <cstdint>
#include <exception>

namespace konsai {

struct OverBudget : std::exception {
    const char* what() const noexcept override { return "the work budget is spent"; }
};

// What an operation may still do. spend() throws past it. A search that can settle for what it has
// found lowers `left` itself instead.
struct Work {
    std::int64_t left;

    void spend(std::int64_t units = 1) {
        left -= units;
        if (left < 0) throw OverBudget{};
    }
};

}  // namespace konsai
