// A state is the partial routes that can still matter to a subset, less the length of the shortest.
#include "fares/prospects.hpp"
#include "fares/subset_diagram.hpp"

namespace konsai {

SubsetDiagram plannedSubsets(const Turns& turns, bool riders, Work& work) {
    constexpr std::int64_t kWorkPerArc = 20;
    Prospects prospects(turns, riders, work);
    SubsetDiagram diagram;
    RowTable next;
    std::vector<std::int32_t> row;
    if (prospects.start().prospect != kNoRow) row = {prospects.start().prospect, prospects.start().length};
    next.numberOf(row);
    std::vector<Option> options;
    for (std::size_t turn = 0; turn < turns.turns.size(); ++turn) {
        const RowTable states = std::exchange(next, {});
        SubsetDiagram::Level level{turns.turns[turn].player, {}};
        level.states.resize(states.size());
        for (std::int32_t state = 0; state < states.size(); ++state)
            for (bool in : {false, true}) {
                options.clear();
                for (std::size_t i = 0; i < states[state].size(); i += 2)
                    prospects.follow(turn, {states[state][i], states[state][i + 1]}, in, options);
                prospects.prune(turn + 1, options);
                work.spend(kWorkPerArc + std::int64_t(options.size()));
                if (options.empty()) continue;
                row.clear();
                for (const Option& option : options)
                    row.push_back(option.prospect), row.push_back(option.length - options[0].length);
                level.states[state][in] = {next.numberOf(row), options[0].length};
            }
        diagram.levels.push_back(std::move(level));
    }
    return diagram;
}

}  // namespace konsai
