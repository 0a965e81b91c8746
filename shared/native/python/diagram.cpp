#include "diagram/operations.hpp"
#include "python/bindings.hpp"

namespace konsai {

void bindDiagram(nb::module_& module) {
    nb::class_<Diagram>(module, "Diagram")
        .def(nb::init<>())
        .def_prop_ro("size", &Diagram::size)
        .def_prop_ro("empty", &Diagram::empty)
        .def("count",
             [](const Diagram& diagram) {
                 std::string hex;
                 {
                     nb::gil_scoped_release release;
                     hex = diagram.count();
                 }
                 return nb::steal(PyLong_FromString(hex.c_str(), nullptr, 16));
             })
        .def("spans", &Diagram::spans, WithoutGil())
        .def("nodes",
             [](const Diagram& diagram) {
                 std::vector<std::tuple<Step, std::uint32_t, VisitId, NodeId, NodeId>> rows;
                 for (const auto& [variable, lo, hi] : std::span(diagram.nodes()).subspan(2))
                     rows.emplace_back(variable.step, variable.rank >> 30, variable.visit(), lo, hi);
                 return rows;
             })
        .def("to_bytes",
             [](const Diagram& diagram) {
                 std::string bytes;
                 {
                     nb::gil_scoped_release release;
                     bytes = diagram.serialize();
                 }
                 return nb::bytes(bytes.data(), bytes.size());
             })
        .def_static("from_bytes", [](const nb::bytes& bytes) {
            const std::string_view view(bytes.c_str(), bytes.size());
            nb::gil_scoped_release release;
            return Diagram::deserialize(view);
        });

    module.def("in_order", inOrder, WithoutGil());
    module.def("allowed", allowed, WithoutGil());
    module.def("join", join, WithoutGil());
    module.def("within_windows", withinWindows, "plans"_a, "tour"_a, "job"_a.none() = nb::none(),
               WithoutGil());
    module.def("going_first_to", goingFirstTo, WithoutGil());
    module.def("within_cost", withinCost, WithoutGil());
    module.def("reduce", reduce, WithoutGil());
    module.def(
        "optimum",
        [](const Diagram& plans, const Tour& tour, const Objective& objective, std::int64_t work,
           std::optional<std::size_t> job) {
            Optimum best = optimum(plans, tour, objective, job, {work});
            return std::pair(std::move(best.plan), best.proven);
        },
        "plans"_a, "tour"_a, "objective"_a, "work"_a, "job"_a.none() = nb::none(), WithoutGil());
}

}  // namespace konsai
