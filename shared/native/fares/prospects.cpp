#include "fares/prospects.hpp"

namespace konsai {
namespace {

constexpr std::int64_t kWorkPerProspect = 30, kWorkPerExcess = 20, kWorkPerLookUp = 4;
// With the spare room of their tables.
constexpr std::int64_t kBytesPerProspect = 160, kBytesPerExcess = 64, kBytesPerOption = 12;
// A route's length in a future that it cannot serve.
constexpr std::int32_t kNoFuture = 2 * kTooLong;

std::int32_t checkedLength(std::int64_t metres) {
    if (metres >= kTooLong) throw OverBudget{};
    return std::int32_t(metres);
}

// The first probe has nobody in, and each has more than the one before.
bool isInProbe(std::size_t probe, std::size_t turn) { return mix(probe + 1, mix(turn + 1, 1)) % 20 < probe; }

}  // namespace

Prospects::Prospects(const Turns& turns, bool riders, Work& work)
    : work_(work), stages_(turns.turns.size() + 1) {
    stages_.back().probes.emplace_back();
    std::vector<Option> routes;
    for (Metres home : turns.home) routes.push_back({0, checkedLength(raw(home))});
    for (std::size_t turn = turns.turns.size(); turn-- > 0;)
        routes = addStage(turn, turns.turns[turn], riders, routes);
    start_ = routes[0];
}

// Each waiting route as an option, given the same for the next turn.
std::vector<Option> Prospects::addStage(std::size_t turn, const Turn& moves, bool riders,
                                        std::span<const Option> next) {
    std::vector<Option> all, options;
    std::vector<std::uint32_t> starts{0};
    const auto optionsAt = [&](std::int32_t fork) {
        return fork == kNoRow ? std::span<Option>()
                              : std::span(all.data() + starts[fork], all.data() + starts[fork + 1]);
    };
    std::uint32_t index = 0;
    for (const Turn::Fork& fork : moves.forks) {
        options.clear();
        if (fork.waits != kNoRow && next[fork.waits].prospect != kNoRow) options.push_back(next[fork.waits]);
        for (; index < fork.movesEnd; ++index) {
            const Turn::Move& move = moves.moves[index];
            const std::int64_t metres = std::int64_t(move.metres) * (1 + riders * move.aboard);
            for (const Option& option : optionsAt(move.fork))
                options.push_back({option.prospect, checkedLength(option.length + metres)});
        }
        prune(turn + 1, options);
        bytes_.spend(kBytesPerOption * std::int64_t(options.size()));
        all.insert(all.end(), options.begin(), options.end());
        starts.push_back(std::uint32_t(all.size()));
    }
    std::vector<Option> routes;
    for (const auto& [out, in] : moves.starts)
        routes.push_back(prospectOf(turn, optionsAt(out), optionsAt(in)));
    bytes_.left += kBytesPerOption * std::int64_t(all.size());
    return routes;
}

Option Prospects::prospectOf(std::size_t turn, std::span<const Option> out, std::span<const Option> in) {
    if (out.empty() && in.empty()) return {kNoRow, 0};
    work_.spend(kWorkPerProspect / 3 + std::int64_t(out.size() + in.size()));
    const std::int32_t least =
        std::min(out.empty() ? kTooLong : out[0].length, in.empty() ? kTooLong : in[0].length);
    row_.assign(1, std::int32_t(out.size()));
    for (const auto& options : {out, in})
        for (const Option& option : options)
            row_.push_back(option.prospect), row_.push_back(option.length - least);
    Stage& stage = stages_[turn];
    const std::int32_t prospect = stage.rows.numberOf(row_);
    if (std::size_t(prospect) < stage.probes.size()) return {prospect, least};

    work_.spend(kWorkPerProspect + 4 * std::int64_t(row_.size()));
    bytes_.spend(kBytesPerProspect + kBytesPerOption * std::int64_t(out.size() + in.size()));
    Probes& probes = stage.probes.emplace_back();
    for (std::size_t probe = 0; probe < kProbes; ++probe) {
        probes[probe] = kNoFuture;
        for (const Option& option : isInProbe(probe, turn) ? in : out) {
            const std::int32_t rest = stages_[turn + 1].probes[option.prospect][probe];
            if (rest != kNoFuture)
                probes[probe] = std::min(probes[probe], checkedLength(option.length - least + rest));
        }
    }
    return {prospect, least};
}

// A prospect and a length for each.
inline RowTable::Row Prospects::optionsOf(std::size_t turn, std::int32_t prospect, bool in) const {
    const RowTable::Row row = stages_[turn].rows[prospect];
    return in ? row.subspan(1 + 2 * row[0]) : row.subspan(1, 2 * row[0]);
}

void Prospects::follow(std::size_t turn, Option option, bool in, std::vector<Option>& into) const {
    const RowTable::Row row = optionsOf(turn, option.prospect, in);
    for (std::size_t i = 0; i < row.size(); i += 2)
        into.push_back({row[i], checkedLength(option.length + row[i + 1])});
}

void Prospects::prune(std::size_t turn, std::vector<Option>& options) {
    std::ranges::sort(options, {},
                      [](Option option) { return std::int64_t(option.length) << 32 | option.prospect; });
    std::size_t kept = 0;
    std::int64_t compared = 0;
    for (const Option option : options) {
        const auto beats = [&](const Option& other) {
            const std::int32_t lead = option.length - other.length;
            ++compared;
            return leastExcess(turn, other.prospect, option.prospect) <= lead &&
                   mostExcess(turn, other.prospect, option.prospect) <= lead;
        };
        if (std::ranges::none_of(std::span(options).first(kept), beats)) options[kept++] = option;
    }
    work_.spend(2 + 3 * std::int64_t(options.size()) + compared);
    options.resize(kept);
}

// Bounds on the most by which prospect `a` exceeds `b`, over the futures that `b` can serve. That is
// never negative, since each prospect's best future counts as 0.
inline std::int32_t Prospects::leastExcess(std::size_t turn, std::int32_t a, std::int32_t b) const {
    const Probes &first = stages_[turn].probes[a], &second = stages_[turn].probes[b];
    std::int32_t most = 0;
    for (std::size_t probe = 0; probe < kProbes; ++probe) most = std::max(most, first[probe] - second[probe]);
    return most;
}

// Whatever `b` does in this turn, `a` answers with its best. kTooLong if it has no answer.
std::int32_t Prospects::mostExcess(std::size_t turn, std::int32_t a, std::int32_t b) {
    if (a == b) return 0;
    const Key key{std::uint32_t(a), std::uint32_t(b), 0};
    work_.spend(kWorkPerLookUp);
    if (const std::uint32_t known = stages_[turn].excesses.find(key); known != Memo::kMissing)
        return std::int32_t(known);

    std::int32_t most = std::min(kTooLong, leastExcess(turn, a, b));
    work_.spend(kWorkPerExcess);
    bytes_.spend(kBytesPerExcess);
    for (bool in : {false, true}) {
        const RowTable::Row answers = optionsOf(turn, a, in), moves = optionsOf(turn, b, in);
        for (std::size_t move = 0; move < moves.size() && most < kTooLong; move += 2) {
            std::int32_t best = kTooLong;
            for (std::size_t answer = 0; answer < answers.size() && best > most; answer += 2) {
                const std::int32_t behind = answers[answer + 1] - moves[move + 1];
                work_.spend();
                const std::int32_t atLeast = leastExcess(turn + 1, answers[answer], moves[move]);
                if (atLeast >= kTooLong || behind + atLeast >= best) continue;
                const std::int32_t atMost = mostExcess(turn + 1, answers[answer], moves[move]);
                if (atMost < kTooLong) best = std::min(best, behind + atMost);
            }
            most = std::max(most, best);
        }
    }
    stages_[turn].excesses.put(key, std::uint32_t(most));
    return most;
}

}  // namespace konsai
