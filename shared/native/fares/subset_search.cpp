#include "fares/subset_search.hpp"

namespace konsai {
namespace {

constexpr std::size_t kFewestRemoved = 3, kMostRemoved = 11;
// How often in five rounds: the removed are neighbours by distance; are parcels, which can move to
// another time of day together; and go back with the passengers first, who have the least choice.
constexpr std::size_t kByDistance = 1, kParcelsOnly = 2, kPassengersFirst = 4;
constexpr int kRebuilds = 8;

}  // namespace

SubsetSearch::SubsetSearch(const Game& game, bool riders, Random& random)
    : game_(game), riders_(riders), random_(random), route_(game.grid(), riders), trial_(route_),
      out_(game.players() + 1) {
    // The order driven says whose visit comes next. Which of that job's visits it is follows from the job.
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

Lengths SubsetSearch::search(const Subset& subset, Effort effort) {
    work_.left = effort.work;
    best_.clear();
    Lengths found;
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
    parcels_ = std::size_t(std::ranges::count_if(removed_, [&](int player) { return isParcel(player); }));
    order_.clear();
    for (const GridVisit* visit : whole_)
        if (visit->action == Action::Break || subset[game_.playerOf(*visit)]) order_.push_back(visit);
    return route_.assign(order_) || rebuild();
}

// After a delay, the order driven may break the requested windows. The players then go in one by
// one, the narrowest window first, and whoever fits nowhere goes first next time.
bool SubsetSearch::rebuild() {
    const auto width = [&](int player) {
        return game_.visitsOf(player)[0].latest - game_.visitsOf(player)[0].earliest;
    };
    const auto fits = [&](int player) {
        return inserter_.insert(route_, game_.visitsOf(player), kEndless, work_);
    };
    std::ranges::stable_sort(removed_, {}, width);
    order_.clear();
    for (const GridVisit& visit : game_.visitsOf(game_.breaks())) order_.push_back(&visit);
    for (int attempt = 0; attempt < kRebuilds && work_.left > 0 && route_.assign(order_); ++attempt) {
        const auto misfit = std::ranges::find_if_not(removed_, fits);
        if (misfit == removed_.end()) return true;
        std::rotate(removed_.begin(), misfit, misfit + 1);
    }
    return false;
}

Lengths SubsetSearch::improve(std::int64_t rounds) {
    Lengths found{route_.length(), route_.length()};
    keepAsBest();
    const double allowed = double(work_.left), meanDrive = double(route_.length()) / double(best_.size() + 1);
    for (std::int64_t round = 0; round < rounds && work_.left > 0; ++round) {
        const double progress = std::max(double(round) / double(rounds), 1 - double(work_.left) / allowed);
        // Early on, a slightly longer route is kept too, which gets the search out of a rut.
        const Metres below =
            route_.length() + Metres{1 + std::int64_t(meanDrive * (1 - progress) * random_.unit())};
        ruin();
        bool whole = trial_.assign(order_);
        work_.left -= 3 * std::int64_t(best_.size()) + 60;
        for (int player : removed_) whole = whole && putBack(player, below);
        if (!whole) continue;
        std::swap(route_, trial_);
        if (route_.length() >= found.length) continue;
        found.length = route_.length();
        if (progress < 0.5) found.halfway = found.length;
        keepAsBest();
    }
    return found;
}

// Into the trial route, if that leaves its length under `below`.
bool SubsetSearch::putBack(int player, Metres below) {
    return inserter_.insert(trial_, game_.visitsOf(player), below - trial_.length(), work_);
}

void SubsetSearch::keepAsBest() {
    best_.clear();
    for (const Slot& slot : route_.slots()) best_.push_back(slot.visit);
}

// Takes out the players of a run of visits, or of the visits nearest to one stop.
void SubsetSearch::ruin() {
    const auto slots = route_.slots();
    const std::size_t seed = random_.below(slots.size());
    const std::size_t count = kFewestRemoved + random_.below(kMostRemoved - kFewestRemoved + 1);
    const bool parcelsOnly = parcels_ >= kFewestRemoved && random_.below(5) < kParcelsOnly;
    const auto mayGo = [&](const GridVisit* visit) {
        return !out_[game_.playerOf(*visit)] && (!parcelsOnly || removed_.empty() || visit->job->isParcel());
    };
    removed_.clear();
    const auto remove = [&](const GridVisit* visit) {
        const int player = game_.playerOf(*visit);
        if (mayGo(visit)) out_[player] = true, removed_.push_back(player);
    };
    remove(slots[seed].visit);
    if (random_.below(5) < kByDistance) {
        while (removed_.size() < count) {
            const GridVisit* nearest = nullptr;
            Metres least = kEndless;
            for (std::size_t i = seed + 1; i < seed + slots.size(); ++i) {
                const GridVisit* visit = slots[i < slots.size() ? i : i - slots.size()].visit;
                const Metres metres = game_.grid().metres(slots[seed].visit->stop, visit->stop);
                if (metres < least && mayGo(visit)) least = metres, nearest = visit;
            }
            if (!nearest) break;
            remove(nearest);
        }
    } else {
        for (std::size_t first = seed, last = seed;
             removed_.size() < count && last - first + 1 < slots.size();)
            remove(
                slots[first > 0 && (last + 1 == slots.size() || random_.below(2)) ? --first : ++last].visit);
    }
    order_.clear();
    for (const Slot& slot : slots)
        if (!out_[game_.playerOf(*slot.visit)]) order_.push_back(slot.visit);
    for (int player : removed_) out_[player] = false;
    random_.shuffle(removed_);
    if (random_.below(5) >= kPassengersFirst) return;
    // By hand, since std::partition orders them differently on each platform.
    auto front = removed_.begin();
    for (int& player : removed_)
        if (!isParcel(player)) std::swap(player, *front++);
}

}  // namespace konsai
