// Format 1: "KZDD", a version byte, then as base-128 varints the root and, for each node from the
// third, the change in step, the visit and its class, and the distance back to each child. It ends
// with an FNV-1a checksum of all that, in eight bytes, the least first.
#include <stdexcept>

#include "diagram/diagram.hpp"
#include "model/memo.hpp"

namespace konsai {
namespace {

constexpr std::string_view kMagic = "KZDD";
constexpr char kFormat = 1;
constexpr std::size_t kChecksumBytes = 8, kLeastNodeBytes = 4;

[[noreturn]] void damaged(const std::string& why) { throw std::invalid_argument("damaged diagram: " + why); }

std::string checksum(std::string_view bytes) {
    std::uint64_t hash = 0xCBF29CE484222325ULL;
    for (unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001B3ULL;
    std::string text;
    for (std::size_t i = 0; i < kChecksumBytes; ++i) text += char(hash >> 8 * i);
    return text;
}

void write(std::string& out, std::uint32_t value) {
    for (; value >= 0x80; value >>= 7) out += char(value | 0x80);
    out += char(value);
}

std::uint32_t read(std::string_view& in) {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 35 && !in.empty(); shift += 7) {
        const unsigned char byte = in.front();
        in.remove_prefix(1);
        value |= std::uint64_t(byte & 0x7F) << shift;
        if (byte < 0x80 && value >> 32 == 0) return std::uint32_t(value);
    }
    damaged("a number is cut short or too large");
}

NodeId readChild(std::string_view& in, NodeId parent) {
    const std::uint32_t back = read(in);
    if (back >= parent) damaged("a node points outside the diagram");
    return back ? parent - back : kNoPlan;
}

}  // namespace

std::string Diagram::serialize() const {
    std::string out(kMagic);
    out.reserve(6 * nodes_.size() + 32);
    out += kFormat;
    write(out, root_);
    Step step{0};
    for (NodeId id = kDone + 1; id < nodes_.size(); ++id) {
        const auto& [variable, lo, hi] = nodes_[id];
        const std::int32_t change = raw(variable.step - step);
        write(out, change < 0 ? -2 * change - 1 : 2 * change);
        write(out, variable.visit() << 2 | variable.rank >> 30);
        write(out, lo == kNoPlan ? 0 : id - lo);
        write(out, id - hi);
        step = variable.step;
    }
    return out + checksum(out);
}

Diagram Diagram::deserialize(std::string_view in) {
    if (in.size() < kMagic.size() + 1 + kChecksumBytes || !in.starts_with(kMagic)) damaged("not a diagram");
    if (in[kMagic.size()] != kFormat)
        throw std::invalid_argument("a diagram in format " + std::to_string(std::uint8_t(in[kMagic.size()])) +
                                    ", which this version cannot read");
    if (!in.ends_with(checksum(in.substr(0, in.size() - kChecksumBytes)))) damaged("wrong checksum");
    in = in.substr(kMagic.size() + 1, in.size() - kMagic.size() - 1 - kChecksumBytes);

    const NodeId root = read(in);
    if (root > kDone + in.size() / kLeastNodeBytes) damaged("nodes are missing");
    std::vector<Node> nodes = terminals();
    std::vector<std::uint64_t> visits(2, 0);  // a fingerprint of the visits below each node
    std::int64_t step = 0;
    for (NodeId id = kDone + 1; id <= root; ++id) {
        const std::int64_t change = read(in);
        const std::uint32_t visit = read(in);
        step += change % 2 ? -(change + 1) / 2 : change / 2;
        if (step < 0 || step >= raw(kNever) || visit >> 2 >= kMaxVisitId)
            damaged("a variable is out of range");
        const Variable variable{Step(step), visit << 30 | visit >> 2};
        const NodeId lo = readChild(in, id), hi = readChild(in, id);
        if (hi == kNoPlan || nodes[lo].variable <= variable || nodes[hi].variable <= variable)
            damaged("nodes are out of order");
        visits.push_back(visits[hi] + (mix(visit, 1) << 20 | 1));
        if (lo != kNoPlan && visits[lo] != visits[id]) damaged("plans differ in their visits");
        nodes.push_back({variable, lo, hi});
    }
    if (!in.empty()) damaged("bytes are left over");
    return {std::move(nodes), root};
}

}  // namespace konsai
