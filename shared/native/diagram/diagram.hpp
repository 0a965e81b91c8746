// A family of timetables as a zero-suppressed decision diagram over (step, visit).
#pragma once

#include <string>
#include <string_view>
#include <tuple>

#include "model/units.hpp"

namespace konsai {

using NodeId = std::uint32_t;
// The two terminals: the family with no plan, and the one whose only plan has no visit left.
constexpr NodeId kNoPlan = 0, kDone = 1;

struct Variable {
    Step step;
    std::uint32_t rank;  // see GridVisit::rank

    VisitId visit() const { return rank & ((1u << 30) - 1); }
    auto operator<=>(const Variable&) const = default;
};

// `hi` makes the visit at that step; `lo` leads through the other choices for the next visit.
struct Node {
    Variable variable;
    NodeId lo, hi;
};

// Every plan makes the same visits, so a node determines what is still to come, and so the load.
class Diagram {
public:
    // The family with just the empty timetable.
    Diagram() = default;
    // What is reachable from `root`. Children come before their parents, after the two terminals.
    Diagram(std::vector<Node> nodes, NodeId root);

    const std::vector<Node>& nodes() const { return nodes_; }
    NodeId root() const { return root_; }
    bool empty() const { return root_ == kNoPlan; }
    std::size_t size() const { return nodes_.size() - 2; }

    // The number of plans, in hexadecimal.
    std::string count() const;
    // For each visit, the first and last step at which some plan makes it.
    std::vector<std::tuple<VisitId, Step, Step>> spans() const;

    std::string serialize() const;
    static Diagram deserialize(std::string_view bytes);

    static std::vector<Node> terminals() { return std::vector<Node>(2, Node{{kNever, 0}, 0, 0}); }

private:
    std::vector<Node> nodes_ = terminals();
    NodeId root_ = kDone;
};

}  // namespace konsai
