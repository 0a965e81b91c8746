#include <cmath>
#include <numeric>

#include "fares/estimate.hpp"
#include "fares/part_game.hpp"
#include "fares/shapley.hpp"
#include "fares/subset_search.hpp"

namespace konsai {
namespace {

// Sampling stops once every error is under this part of the mean share.
constexpr double kGoodEnough = 0.029;
constexpr double kNormal95 = 1.96;
// A search that is stuck shows no gain. So this part of the mean share is always in doubt.
constexpr double kLeastDoubt = 0.0025;
// Parts of the work: for the signals, the whole coalition, the fixed orders, and each subset.
constexpr std::int64_t kSignalsOneIn = 10, kWholeOneIn = 25, kControlsOneIn = 25, kSubsetOneIn = 700;
// The part games get one in this many, and their unit of work counts double.
constexpr std::int64_t kPartsOneIn = 8;
// In a large coalition, many quick searches tell more than a few thorough ones.
constexpr std::int64_t kSubsetsPerPlayer = 24;
// Rounds of search, for each player of a subset.
constexpr std::int64_t kWholeRounds = 150, kFewestRounds = 3, kRoundsTimesPlayers = 100;
constexpr std::size_t kMostOrders = 26;
// The errors are first worked out after this many draws, and then after a sixth more each time.
constexpr int kFirstLook = 32;

class ShareSampler {
public:
    ShareSampler(const Game& game, std::uint64_t seed, std::int64_t work)
        : players_(game.players()), random_(seed),
          work_(work), effort_{std::max(kFewestRounds, kRoundsTimesPlayers / players_),
                               work / std::max(kSubsetOneIn, kSubsetsPerPlayer * players_)},
          search_(game, false, random_), whole_(search_.searchWhole({kWholeRounds, work / kWholeOneIn})),
          strata_(strataOf(players_)), weights_(weigh(strata_, [](int) { return 1.0; }).first),
          lengths_(strata_.size()), gains_(strata_.size()) {
        chooseOrders(game);
        solveParts(game);
    }

    Values run() {
        for (int draws = 1, look = kFirstLook;; ++draws) {
            if (!drawFromEach() || (draws >= kFewestDraws && search_.spent() + ownWork_ > work_))
                return values();
            if (draws < look) continue;
            look += look / 6;
            const Values found = values();
            if (std::ranges::max(found.errors) * players_ <= kGoodEnough * double(found.total)) return found;
        }
    }

private:
    // Games that keep one order have known values, and move with the real game: the best order of
    // everyone, the same for passengers only, and the best orders of some large subsets.
    void chooseOrders(const Game& game) {
        addControl(game, search_.whole());
        Order passengers = search_.whole();
        std::erase_if(passengers,
                      [](const GridVisit* visit) { return visit->boards() && !visit->job->passenger; });
        addControl(game, passengers);
        const std::int64_t limit = search_.spent() + work_ / kControlsOneIn;
        while (orders_.size() < kMostOrders && search_.spent() + ownWork_ < limit) {
            Subset subset(players_);
            for (char& in : subset) in = random_.below(10) < 7;
            subset[random_.below(subset.size())] = true;
            search_.search(subset, {2 * effort_.roundsPerPlayer, effort_.work});
            addControl(game, search_.best());
        }
    }

    void addControl(const Game& game, const Order& visits) {
        controls_.push_back({Measure(strata_.size()), orders_.emplace_back(game.orderOf(visits)).shapley()});
        ownWork_ += std::int64_t(visits.size() * visits.size()) / 4;
    }

    // Their controls go after the first order's, since a small sample is fitted to only the first few.
    void solveParts(const Game& game) {
        Work work{work_ / kPartsOneIn};
        parts_ = partGamesOf(game, work);
        ownWork_ += 2 * (work_ / kPartsOneIn - work.left);
        std::vector<Control> controls;
        for (const PartGame& part : parts_) controls.push_back({Measure(strata_.size()), part.shapley()});
        controls_.insert(controls_.begin() + 1, controls.begin(), controls.end());
    }

    bool drawFromEach() {
        bool drawn = false;
        for (std::size_t s = 0; s < strata_.size(); ++s) {
            const Subset* subset = strata_[s].draw(random_);
            if (!subset) continue;
            drawn = true;
            const Subset others = complementOf(*subset);
            const Lengths in = search_.search(*subset, effort_), out = search_.search(others, effort_);
            lengths_[s].push_back(double(in.length - out.length) / 2);
            gains_[s].push_back(double(in.halfway - out.halfway) / 2 - lengths_[s].back());
            for (std::size_t i = 0; i < orders_.size(); ++i) {
                controls_[i ? parts_.size() + i : 0].measure[s].push_back(
                    double(orders_[i].length(*subset, false) - orders_[i].length(others, false)) / 2);
                ownWork_ += std::int64_t(orders_[i].visits().size()) + 2 * players_;
            }
            for (std::size_t i = 0; i < parts_.size(); ++i)
                controls_[1 + i].measure[s].push_back(
                    double(parts_[i].length(*subset) - parts_[i].length(others)) / 2);
            ownWork_ += 2 * players_ * std::int64_t(parts_.size());
        }
        return drawn;
    }

    Values values() const {
        const Estimate found = estimate(strata_, weights_, lengths_, controls_, controls_[0].effects);
        const double unsettled = searchVariance();
        Values values{whole_, {}, {}, {}};
        for (int player = 0; player < players_; ++player) {
            values.metres.push_back(double(whole_) / players_ + found.effects[player]);
            values.errors.push_back(kNormal95 * std::sqrt(found.variances[player] + unsettled));
        }
        return values;
    }

    // A search may have missed the shortest route. How far the second halves of the searches moved
    // the values is taken as an estimate of how far more searching would move them.
    double searchVariance() const {
        const std::vector<double> moved =
            estimate(strata_, weights_, gains_, {}, std::vector<double>(players_)).effects;
        const double least = kLeastDoubt * double(whole_) / players_;
        return std::max(least * least,
                        std::inner_product(moved.begin(), moved.end(), moved.begin(), 0.0) / players_);
    }

    int players_;
    Random random_;
    std::int64_t work_, ownWork_ = 0;
    Effort effort_;
    SubsetSearch search_;
    Metres whole_;
    std::vector<Stratum> strata_;
    std::vector<double> weights_;
    Measure lengths_, gains_;
    std::vector<OrderGame> orders_;
    std::vector<PartGame> parts_;
    std::vector<Control> controls_;  // of the first order, the parts, and the other orders
};

}  // namespace

Values sampledValues(const Game& game, std::uint64_t seed, std::int64_t work) {
    work = std::clamp<std::int64_t>(work, 0, std::int64_t{1} << 50);
    Values values = ShareSampler(game, seed, work - work / kSignalsOneIn).run();
    values.signals = sampledSignals(game, seed, work / kSignalsOneIn);
    return values;
}

}  // namespace konsai
