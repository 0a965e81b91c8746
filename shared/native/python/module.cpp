#include "model/work.hpp"
#include "python/bindings.hpp"

using namespace konsai;

NB_MODULE(_kernel, module) {
    // Other modules' classes are freed in no fixed order when Python exits.
    nb::set_leak_warnings(false);
    nb::exception<OverBudget>(module, "OverBudgetError");
    nb::class_<Work>(module, "Work").def(nb::init<std::int64_t>(), "left"_a).def_rw("left", &Work::left);
    bindModel(module);
    bindDiagram(module);
    bindOrders(module);
    bindFares(module);
}
