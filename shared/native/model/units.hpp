// The kernel's units. Times come in as seconds and are worked on as steps of one vehicle's grid.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace konsai {

using Seconds = std::int64_t;
using Metres = std::int64_t;
using Amount = std::int64_t;
using Step = std::int32_t;
using Stop = std::int32_t;
using VisitId = std::uint32_t;

// Past any shift, yet small enough that sums of a few do not overflow.
constexpr Step kNever = 1 << 26;
// No timetable passes this, even with weeks of lateness for each of many missing roads.
constexpr Step kEndOfGrid = 28 * kNever;
constexpr Seconds kOpen = Seconds{1} << 50;
constexpr VisitId kMaxVisitId = 1 << 22;

// One whole timetable: visits in the order driven, each with its start.
using Plan = std::vector<std::pair<VisitId, Seconds>>;

}  // namespace konsai
