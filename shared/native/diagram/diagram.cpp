#include "diagram/diagram.hpp"

#include <algorithm>
#include <cstdio>
#include <map>

namespace konsai {

Diagram::Diagram(std::vector<Node> nodes, NodeId root) : nodes_(std::move(nodes)) {
    std::vector<NodeId> moved(std::max(root, kDone) + 1, 0);
    moved[root] = 1;
    for (NodeId id = root; id > kDone; --id)
        if (moved[id]) moved[nodes_[id].lo] = moved[nodes_[id].hi] = 1;
    moved[kNoPlan] = kNoPlan;
    moved[kDone] = kDone;
    NodeId next = kDone + 1;
    for (NodeId id = next; id <= root; ++id) {
        if (!moved[id]) continue;
        nodes_[next] = {nodes_[id].variable, moved[nodes_[id].lo], moved[nodes_[id].hi]};
        moved[id] = next++;
    }
    nodes_.resize(next);
    if (nodes_.capacity() > 2 * nodes_.size()) nodes_.shrink_to_fit();
    root_ = moved[root];
}

std::string Diagram::count() const {
    std::vector<std::vector<std::uint32_t>> plans(nodes_.size());  // digits, the least first
    std::vector<NodeId> lastParent(nodes_.size(), 0);
    for (NodeId id = kDone + 1; id < nodes_.size(); ++id)
        lastParent[nodes_[id].lo] = lastParent[nodes_[id].hi] = id;
    plans[kDone] = {1};
    for (NodeId id = kDone + 1; id < nodes_.size(); ++id) {
        const auto &lo = plans[nodes_[id].lo], &hi = plans[nodes_[id].hi];
        std::uint64_t sum = 0;
        for (std::size_t i = 0; i < lo.size() || i < hi.size() || sum; ++i, sum >>= 32) {
            sum += std::uint64_t(i < lo.size() ? lo[i] : 0) + (i < hi.size() ? hi[i] : 0);
            plans[id].push_back(std::uint32_t(sum));
        }
        for (NodeId child : {nodes_[id].lo, nodes_[id].hi})
            if (lastParent[child] == id) plans[child] = std::vector<std::uint32_t>();
    }
    std::string hex = "0";
    for (auto digit = plans[root_].rbegin(); digit != plans[root_].rend(); ++digit) {
        char text[9];
        std::snprintf(text, sizeof text, "%08x", *digit);
        hex += text;
    }
    return hex;
}

std::vector<std::tuple<VisitId, Step, Step>> Diagram::spans() const {
    std::map<VisitId, std::pair<Step, Step>> byVisit;
    for (NodeId id = kDone + 1; id < nodes_.size(); ++id) {
        const Variable& variable = nodes_[id].variable;
        auto& [first, last] = byVisit.try_emplace(variable.visit(), kNever, Step{0}).first->second;
        first = std::min(first, variable.step);
        last = std::max(last, variable.step);
    }
    std::vector<std::tuple<VisitId, Step, Step>> spans;
    for (const auto& [visit, span] : byVisit) spans.emplace_back(visit, span.first, span.second);
    return spans;
}

}  // namespace konsai
