#include "python/bindings.hpp"

#include "fares/shapley.hpp"

namespace konsai {

void bindFares(nb::module_& module) {
    nb::class_<Values>(module, "Values")
        .def_ro("total", &Values::total)
        .def_ro("metres", &Values::metres)
        .def_ro("errors", &Values::errors)
        .def_ro("signals", &Values::signals);

    using MaybeJob = std::optional<JobHandle>;
    nb::class_<Game>(module, "Game")
        .def(
            "__init__",
            [](Game* game, const Grid& grid, const MaybeJob& breaks, const std::vector<MaybeJob>& handles,
               const std::vector<std::tuple<Stop, int, int>>& rows) {
                std::vector<JobPtr> players;
                for (const MaybeJob& handle : handles) players.push_back(handle ? handle->job : nullptr);
                std::vector<GameVisit> driven;
                for (const auto& [stop, player, boards] : rows) driven.push_back({stop, player, boards});
                new (game) Game(grid, breaks ? breaks->job : nullptr, players, std::move(driven));
            },
            "shift"_a, "breaks"_a.none(), "players"_a, "driven"_a)
        .def("solve", exactValues, WithoutGil())
        .def("sweep", sweptValues, WithoutGil())
        .def("sample", sampledValues, WithoutGil())
        .def(
            "in_driven_order", [](const Game& game) { return game.driven().shapley(); }, WithoutGil());
}

}  // namespace konsai
