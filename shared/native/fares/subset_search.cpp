#include "fares/subset_search.hpp"

namespace konsai {
namespace {

constexpr std::size_t kMostRemoved = 8;
constexpr std::size_t kByDistanceOneIn = 5;
constexpr int kRebuilds = 8;

}  // namespace

SubsetSearch::SubsetSearch(const Game& game, bool riders, Random& random)
    : game_(game), riders_(riders), random_(random), inserter_(game, riders), draft_(game, riders),
      trial_(draft_), out_(game.players() + 1) {
    // Only who is visited is taken from the order driven; a job's own visits fix their sequence.
    std::vector<std::size_t> taken(game.players() + 1);
    const auto take = [&](int player) {
        if (taken[player] < game.visitsOf(player).size())
            whole_.push_back(&game.visitsOf(player)[taken[player]++]);
    };
    for (const GameVisit& visit : game.driven().visits())
        take(visit.player == kEveryone ? game.breaks() : visit.player);
    for (int player = 0; player <= game.players(); ++player)
        while (taken[player] < game.visitsOf(player).size()) take(player);
}

Metres SubsetSearch::searchWhole(Effort effort) {
    const Metres length = search(Subset(game_.players(), true), effort).length;
    if (!best_.empty()) whole_ = best_;
    return length;
}

Found SubsetSearch::search(const Subset& subset, Effort effort) {
    work_.left = effort.work;
    best_.clear();
    Found found;
    if (begin(subset))
        found = improve(effort.roundsPerPlayer * std::count(subset.begin(), subset.end(), true));
    else
        found.length = found.halfway = game_.driven().length(subset, riders_);
    spent_ += effort.work - work_.left;
    return found;
}

bool SubsetSearch::begin(const Subset& subset) {
    work_.left -= 4 * std::int64_t(whole_.size() + subset.size());
    removed_.clear();
    for (int player = 0; player < game_.players(); ++player) {
        if (subset[player] && game_.visitsOf(player).empty()) return false;
        if (subset[player]) removed_.push_back(player);
    }
    visits_.clear();
    for (const GridVisit* visit : whole_)
        if (visit->action == Action::Break || subset[game_.playerOf(*visit)]) visits_.push_back(visit);
    return (draft_.assign(visits_) && draft_.holdsLoads()) || rebuild();
}

// After a delay, the order driven may break the requested windows. The players then go in one by
// one, the narrowest window first, and whoever fits nowhere goes first next time.
bool SubsetSearch::rebuild() {
    const auto width = [&](int player) {
        return game_.visitsOf(player)[0].latest - game_.visitsOf(player)[0].earliest;
    };
    const auto fits = [&](int player) {
        return inserter_.insert(draft_, game_.visitsOf(player), kNoInsertion, work_);
    };
    std::ranges::stable_sort(removed_, {}, width);
    visits_.clear();
    for (const GridVisit& visit : game_.visitsOf(game_.breaks())) visits_.push_back(&visit);
    for (int attempt = 0; attempt < kRebuilds && work_.left > 0 && draft_.assign(visits_); ++attempt) {
        const auto misfit = std::ranges::find_if_not(removed_, fits);
        if (misfit == removed_.end()) return true;
        std::rotate(removed_.begin(), misfit, misfit + 1);
    }
    return false;
}

Found SubsetSearch::improve(std::int64_t rounds) {
    Found found{draft_.length(), draft_.length()};
    best_ = draft_.visits();
    const double allowed = double(work_.left), meanHop = double(draft_.length()) / double(best_.size() + 1);
    for (std::int64_t round = 0; round < rounds && work_.left > 0; ++round) {
        const double progress = std::max(double(round) / double(rounds), 1 - double(work_.left) / allowed);
        // Early on, a slightly longer route is kept too, which gets the search out of a rut.
        const Metres below = draft_.length() + 1 + Metres(meanHop * (1 - progress) * random_.unit());
        ruin();
        bool whole = trial_.assign(visits_);
        work_.left -= 3 * std::int64_t(best_.size()) + 20;
        for (int player : removed_)
            whole = whole && inserter_.insert(trial_, game_.visitsOf(player), below, work_);
        if (!whole) continue;
        std::swap(draft_, trial_);
        if (draft_.length() >= found.length) continue;
        found.length = draft_.length();
        if (progress < 0.5) found.halfway = found.length;
        best_ = draft_.visits();
    }
    return found;
}

// Takes out the players of a run of visits, or of the visits nearest to one stop.
void SubsetSearch::ruin() {
    const Order& visits = draft_.visits();
    const std::size_t seed = random_.below(visits.size()), count = 1 + random_.below(kMostRemoved);
    removed_.clear();
    const auto remove = [&](const GridVisit* visit) {
        const int player = game_.playerOf(*visit);
        if (!std::exchange(out_[player], true)) removed_.push_back(player);
    };
    remove(visits[seed]);
    if (random_.below(kByDistanceOneIn) == 0) {
        while (removed_.size() < count) {
            const GridVisit* nearest = nullptr;
            Metres least = kNoInsertion;
            for (std::size_t i = seed + 1; i < seed + visits.size(); ++i) {
                const GridVisit* visit = visits[i < visits.size() ? i : i - visits.size()];
                const Metres metres = game_.grid().metres(visits[seed]->stop, visit->stop);
                if (metres < least && !out_[game_.playerOf(*visit)]) least = metres, nearest = visit;
            }
            if (!nearest) break;
            remove(nearest);
        }
    } else {
        for (std::size_t first = seed, last = seed;
             removed_.size() < count && last - first + 1 < visits.size();)
            remove(visits[first > 0 && (last + 1 == visits.size() || random_.below(2)) ? --first : ++last]);
    }
    visits_.clear();
    for (const GridVisit* visit : visits)
        if (!out_[game_.playerOf(*visit)]) visits_.push_back(visit);
    for (int player : removed_) out_[player] = false;
    random_.shuffle(removed_);
}

}  // namespace konsai
