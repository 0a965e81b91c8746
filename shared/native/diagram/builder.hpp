// Makes reduced diagrams: no two nodes alike, and none whose `hi` is the empty family.
#pragma once

#include <algorithm>

#include "diagram/diagram.hpp"
#include "model/memo.hpp"
#include "model/work.hpp"

namespace konsai {

// A node that is still to be made: its variable, and the states that its children stand for.
struct Branch {
    Variable variable;
    Key hi, lo;
};

class Builder {
public:
    Builder() : nodes_(Diagram::terminals()), firstParent_(2) {}

    // Starts from a diagram's nodes. Only those in [from, to] are looked for when a node is made:
    // the caller knows that no other can be made again.
    explicit Builder(const Diagram& base, Step from = Step{0}, Step to = kNever) {
        nodes_.reserve(2 * base.nodes().size() + 1024);
        nodes_.assign(base.nodes().begin(), base.nodes().end());
        firstParent_.reserve(nodes_.capacity());
        firstParent_.resize(nodes_.size());
        for (NodeId id = kDone + 1; id < nodes_.size(); ++id)
            if (nodes_[id].variable.step >= from && nodes_[id].variable.step <= to) slotOf(nodes_[id]) = id;
    }

    NodeId make(Variable variable, NodeId lo, NodeId hi) {
        if (hi == kNoPlan) return lo;
        const Node node{variable, lo, hi};
        NodeId& slot = slotOf(node);
        if (slot) return slot;
        const NodeId id = slot = NodeId(nodes_.size());
        nodes_.push_back(node);
        firstParent_.push_back(0);
        return id;
    }

    // Builds the family that `rules` describe from `state`, each state once. Paths run to
    // thousands of nodes, so the stack is explicit. The rules give
    //   bool settle(Key& state, NodeId& known): simplifies the state; true if its family is `known`
    //   Branch branch(const Key& state)
    template <class Rules>
    Diagram unfold(Rules& rules, Key state, Work& work, std::size_t expected = 32) && {
        struct Frame {
            Key state, lo;
            Variable variable;
            NodeId hi;
        };
        Memo memo(expected);
        std::vector<Frame> stack;
        while (true) {
            NodeId result;
            while (!rules.settle(state, result) && (result = memo.find(state)) == Memo::kMissing) {
                work.spend();
                const Branch branch = rules.branch(state);
                memo.prefetch(branch.lo);
                stack.push_back({state, branch.lo, branch.variable, Memo::kMissing});
                state = branch.hi;
            }
            for (; !stack.empty() && stack.back().hi != Memo::kMissing; stack.pop_back()) {
                result = make(stack.back().variable, result, stack.back().hi);
                memo.put(stack.back().state, result);
            }
            if (stack.empty()) return std::move(*this).finish(result);
            stack.back().hi = result;
            state = stack.back().lo;
        }
    }

    Diagram finish(NodeId root) && { return {std::move(nodes_), root}; }

private:
    bool holds(NodeId slot, const Node& node) const {
        const Node& other = nodes_[slot];
        return !slot || (other.hi == node.hi && other.lo == node.lo && other.variable == node.variable);
    }

    // Most nodes are the first parent of their younger child, which was just made and is still
    // cached. Only the others go through the hash table.
    NodeId& slotOf(const Node& node) {
        NodeId& first = firstParent_[std::max(node.lo, node.hi)];
        if (holds(first, node)) return first;
        if (2 * used_ > table_.size()) grow();
        NodeId& slot = hashed(node);
        used_ += !slot;
        return slot;
    }

    NodeId& hashed(const Node& node) {
        const std::size_t mask = table_.size() - 1;
        const std::uint64_t variable = std::uint64_t(node.variable.step) << 32 | node.variable.rank;
        std::size_t i = mix(std::uint64_t(node.lo) << 32 | node.hi, variable) & mask;
        while (!holds(table_[i], node)) i = (i + 1) & mask;
        return table_[i];
    }

    void grow() {
        std::vector<NodeId> old(table_.size() * 4);
        old.swap(table_);
        for (NodeId id : old)
            if (id) hashed(nodes_[id]) = id;
    }

    std::vector<Node> nodes_;
    std::vector<NodeId> firstParent_, table_ = std::vector<NodeId>(256);
    std::size_t used_ = 0;
};

}  // namespace konsai
