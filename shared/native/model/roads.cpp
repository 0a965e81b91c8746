#include "model/roads.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace konsai {
namespace {

// seconds * kPack + metres orders paths by time and then length. Doubles hold it exactly, and
// their minimum vectorises on every processor.
constexpr double kPack = 4294967296.0;
constexpr double kNone = std::numeric_limits<double>::infinity();
constexpr std::size_t kRowsInCache = 32;

double pack(std::int32_t seconds, std::int32_t metres) {
    if (seconds < 0 || metres < 0) throw std::invalid_argument("a road has a negative length");
    return seconds * kPack + metres;
}

void relax(double* __restrict row, const double* __restrict onward, double to, std::size_t n) {
    for (std::size_t j = 0; j < n; ++j) row[j] = to + onward[j] < row[j] ? to + onward[j] : row[j];
}

}  // namespace

Roads::Roads(const Matrix& seconds, const Matrix& metres) : stops_(Stop(seconds.size())) {
    const std::size_t n = seconds.size();
    std::vector<double> packed(n * n, kNone);
    for (std::size_t i = 0; i < n; ++i) {
        if (metres.size() != n || seconds[i].size() != n || metres[i].size() != n)
            throw std::invalid_argument("the matrices are not square");
        for (std::size_t j = 0; j < n; ++j)
            if (seconds[i][j] && metres[i][j]) packed[i * n + j] = pack(*seconds[i][j], *metres[i][j]);
    }
    close(packed);
}

Roads::Roads(Stop stops, const std::vector<Link>& links) : stops_(std::max(stops, 0)) {
    const std::size_t n = stops_;
    std::vector<double> packed(n * n, kNone);
    for (const auto& [from, to, seconds, metres] : links) {
        check(from);
        check(to);
        packed[from * n + to] = std::min(packed[from * n + to], pack(seconds, metres));
    }
    close(packed);
}

void Roads::check(Stop stop) const {
    if (stop < 0 || stop >= stops_) throw std::invalid_argument("no such stop");
}

// Floyd and Warshall's method, a few intermediate stops at a time so that their rows stay cached.
void Roads::close(std::vector<double>& packed) {
    const std::size_t n = stops_;
    for (std::size_t i = 0; i < n; ++i) packed[i * n + i] = 0;
    const auto through = [&](std::size_t i, std::size_t via) {
        if (i != via && packed[i * n + via] != kNone)
            relax(&packed[i * n], &packed[via * n], packed[i * n + via], n);
    };
    for (std::size_t first = 0; first < n; first += kRowsInCache) {
        const std::size_t last = std::min(n, first + kRowsInCache);
        for (std::size_t via = first; via < last; ++via)
            for (std::size_t i = first; i < last; ++i) through(i, via);
        for (std::size_t i = 0; i < n; ++i)
            if (i < first || i >= last)
                for (std::size_t via = first; via < last; ++via) through(i, via);
    }
    hops_.reserve(n * n);
    for (double path : packed) {
        const double seconds = std::floor(path / kPack), metres = path - seconds * kPack;
        const bool usable = seconds < double(kNoRoad / 2) && metres < kPack / 2;
        hops_.push_back(usable ? Hop(Seconds{std::int64_t(seconds)}, Metres{std::int64_t(metres)})
                               : Hop(kNoRoad, Metres{0}));
    }
    sumUp();
}

// Rounding up keeps the triangle inequality, and so does time added at the ends of a path.
Roads Roads::slowed(double factor, const std::vector<std::int32_t>& exits,
                    const std::vector<std::int32_t>& approaches) const {
    if (!(factor > 0)) throw std::invalid_argument("the factor is not positive");
    const std::size_t n = stops_;
    const auto added = [n](const std::vector<std::int32_t>& byStop, std::size_t stop) {
        if (byStop.size() != n || byStop[stop] < 0)
            throw std::invalid_argument("each stop needs its added time, which cannot be negative");
        return double(byStop[stop]);
    };
    constexpr double kFloatError = 1e-6;  // so that 1.1 times 600 is 660, and not 661
    Roads slower = *this;
    for (std::size_t i = 0; i < n * n; ++i) {
        Hop& hop = slower.hops_[i];
        const std::size_t from = i / n, to = i % n;
        const double ends = from == to ? 0 : added(exits, from) + added(approaches, to);
        const double seconds = std::ceil(double(hop.seconds()) * factor - kFloatError) + ends;
        const bool usable = hop.seconds() != kNoRoad && seconds < double(kNoRoad / 2);
        hop = usable ? Hop(Seconds{std::int64_t(seconds)}, hop.metres()) : Hop(kNoRoad, Metres{0});
    }
    slower.sumUp();
    return slower;
}

void Roads::sumUp() {
    drivesTo_.assign(stops_, {});
    std::vector<std::int64_t> ways(stops_);
    for (Stop from = 0; from < stops_; ++from) {
        for (Stop to = 0; to < stops_; ++to) {
            const Seconds seconds = hop(from, to).seconds();
            if (from == to || seconds == kNoRoad) continue;
            ++ways[to];
            drivesTo_[to] = {drivesTo_[to].mean + seconds, std::max(drivesTo_[to].longest, seconds)};
        }
    }
    for (Stop to = 0; to < stops_; ++to)
        drivesTo_[to].mean = drivesTo_[to].mean / std::max<std::int64_t>(ways[to], 1);
}

}  // namespace konsai
