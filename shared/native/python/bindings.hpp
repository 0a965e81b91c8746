// The Python face of the kernel; shared/konsai/_kernel.pyi describes it.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "model/job.hpp"
#include "model/roads.hpp"

namespace nanobind::detail {

// In Python, every unit is an int.
template <konsai::Unit U>
struct UnitCaster {
    NB_TYPE_CASTER(U, const_name("int"))
    using Integer = make_caster<std::underlying_type_t<U>>;

    bool from_python(handle source, std::uint32_t flags, cleanup_list* cleanup) noexcept {
        Integer integer;
        if (!integer.from_python(source, flags, cleanup)) return false;
        value = U{integer.value};
        return true;
    }

    static handle from_cpp(U unit, rv_policy policy, cleanup_list* cleanup) noexcept {
        return Integer::from_cpp(konsai::raw(unit), policy, cleanup);
    }
};

template <>
struct type_caster<konsai::Seconds> : UnitCaster<konsai::Seconds> {};
template <>
struct type_caster<konsai::Step> : UnitCaster<konsai::Step> {};
template <>
struct type_caster<konsai::Metres> : UnitCaster<konsai::Metres> {};
template <>
struct type_caster<konsai::Amount> : UnitCaster<konsai::Amount> {};

}  // namespace nanobind::detail

namespace konsai {

namespace nb = nanobind;
using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

// Python holds handles, so no tour holds a Python object and the GIL is never needed to drop one.
struct RoadsHandle {
    std::shared_ptr<const Roads> roads;
};
struct JobHandle {
    JobPtr job;
};

void bindModel(nb::module_& module);
void bindDiagram(nb::module_& module);
void bindOrders(nb::module_& module);
void bindFares(nb::module_& module);

}  // namespace konsai
