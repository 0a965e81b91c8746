// The kernel's units. Times come in as seconds and are worked on as steps of one vehicle's grid.
#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

namespace konsai {

// Each unit is a type of its own, so adding metres to seconds, or passing steps for seconds, does
// not compile. As enumerations without names, they are still plain integers to the processor.
enum class Seconds : std::int64_t {};
enum class Step : std::int32_t {};  // a point on a grid, or a number of steps
enum class Metres : std::int64_t {};
enum class Amount : std::int64_t {};  // of one kind of load: seats, wheelchairs, parcels

template <class T>
concept Unit =
    std::same_as<T, Seconds> || std::same_as<T, Step> || std::same_as<T, Metres> || std::same_as<T, Amount>;

// The bare number, for where a unit meets a cost, a hash or a file.
template <Unit U>
constexpr auto raw(U value) {
    return static_cast<std::underlying_type_t<U>>(value);
}

template <Unit U>
constexpr U operator+(U a, U b) {
    return U(raw(a) + raw(b));
}
template <Unit U>
constexpr U operator-(U a, U b) {
    return U(raw(a) - raw(b));
}
template <Unit U>
constexpr U operator-(U a) {
    return U(-raw(a));
}
template <Unit U>
constexpr U& operator+=(U& a, U b) {
    return a = a + b;
}
template <Unit U>
constexpr U& operator-=(U& a, U b) {
    return a = a - b;
}
template <Unit U>
constexpr U operator*(U a, std::integral auto times) {
    return U(raw(a) * times);
}
template <Unit U>
constexpr U operator*(std::integral auto times, U a) {
    return a * times;
}
template <Unit U>
constexpr U operator/(U a, std::integral auto parts) {
    return U(raw(a) / parts);
}
template <Unit U>
constexpr U apart(U a, U b) {
    return a < b ? b - a : a - b;
}

using Stop = std::int32_t;
using VisitId = std::uint32_t;

// Past any shift, yet small enough that sums of a few do not overflow.
constexpr Step kNever{1 << 26};
// No timetable passes this, even with weeks of lateness for each of many missing roads.
constexpr Step kEndOfGrid = 28 * kNever;
// The open end of a window.
constexpr Seconds kOpen{std::int64_t{1} << 50};
constexpr VisitId kMaxVisitId = 1 << 22;

// One whole timetable: visits in the order driven, each with its start.
using Plan = std::vector<std::pair<VisitId, Seconds>>;

}  // namespace konsai
