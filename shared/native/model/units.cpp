// The build fails here if units can ever be mixed.
#include "model/units.hpp"

namespace konsai {
namespace {

template <class A, class B>
concept Mix = std::convertible_to<A, B> || requires(A a, B b) {
    a + b;
} || requires(A a, B b) {
    a - b;
} || requires(A a, B b) {
    a < b;
};

template <class U, class... Others>
constexpr bool kStandsApart = Mix<U, U> && (... && (!Mix<U, Others> && !Mix<Others, U>));

static_assert(kStandsApart<Seconds, Step, Metres, Amount, std::int64_t, double>);
static_assert(kStandsApart<Step, Metres, Amount, std::int32_t, double>);
static_assert(kStandsApart<Metres, Amount, std::int64_t, double>);
static_assert(kStandsApart<Amount, std::int64_t, double>);

}  // namespace
}  // namespace konsai
