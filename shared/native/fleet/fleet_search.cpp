#include "fleet/fleet_search.hpp"

#include <cmath>

namespace konsai {
namespace {

// A round in a large fleet takes more work than this, so the search then ends after fewer rounds.
constexpr std::int64_t kWorkPerRound = 1100;
// Temperatures, as parts of the mean drive: roughly how much longer a round may make the routes and
// still be kept, at the start of an anneal, at its end, and while making room.
constexpr double kHot = 0.3, kCold = 0.03, kRoomHeat = 1;
// Parts of the day that lie far apart hardly affect each other, so each anneal heats only the
// jobs nearest to one time, and what it gains is not lost in the noise of the others.
constexpr std::int64_t kRoundsPerAnneal = 750;
constexpr std::size_t kJobsPerAnneal = 30;
// How often jobs go back in order of time, and not at random.
constexpr double kSortShare = 0.4;
// Making room pays little heed to distance, so a short anneal follows it.
constexpr std::int64_t kRoundsAfterRoom = 100;

}  // namespace

FleetSearch::FleetSearch(const std::vector<const Tour*>& tours, const std::vector<Plan>& plans,
                         const Objective& objective, Calm calm, std::uint64_t seed)
    : plans_(plans), fleet_(tours, plans, objective, calm), random_(seed), ruin_(fleet_, random_) {}

double FleetSearch::meanDrive() const {
    std::size_t drives = 1;
    for (const Route& route : fleet_.routes()) drives += route.size();
    return double(fleet_.length()) / double(drives);
}

// Inserts the jobs in turn and leaves those that fit nowhere, giving up past `mostLeft` of them.
void FleetSearch::recreate(std::vector<int>& jobs, std::size_t mostLeft) {
    std::size_t left = 0;
    for (std::size_t i = 0; i < jobs.size(); ++i)
        if (left > mostLeft || !fleet_.insert(jobs[i], inserter_, work_)) jobs[left++] = jobs[i];
    jobs.resize(left);
}

void FleetSearch::anneal(std::int64_t rounds, Seconds focus, const Interrupt* interrupt) {
    const auto& assignments = fleet_.assignments();
    std::vector<std::pair<Seconds, int>> nearest;
    for (int job = 0; job < int(assignments.size()); ++job)
        nearest.emplace_back(apart(assignments[job].time, focus), job);
    std::sort(nearest.begin(), nearest.end());
    nearest.resize(std::min<std::size_t>(nearest.size(), kJobsPerAnneal));

    std::vector<Route> best = fleet_.routes();
    double least = costWithRisk(), current = least;
    const double hottest = kHot * meanDrive();
    const auto allowed = double(work_.left = rounds * kWorkPerRound);
    std::vector<int> removed;
    for (std::int64_t round = 0; round < rounds && work_.left > 0 && !(interrupt && interrupt->set);
         ++round) {
        const int centre = nearest[random_.below(nearest.size())].second;
        removed.clear();
        work_.left -= std::int64_t(assignments.size()) / 4;
        const bool drivable = ruin_.around(centre, assignments[centre].time, removed);
        random_.shuffle(removed);
        if (random_.unit() < kSortShare) {
            const int direction = random_.below(2) ? 1 : -1;
            std::stable_sort(removed.begin(), removed.end(), [&](int a, int b) {
                return direction * assignments[a].time < direction * assignments[b].time;
            });
        }
        // Whoever is aboard takes up room from the start, and so goes back first.
        std::stable_partition(removed.begin(), removed.end(),
                              [&](int job) { return assignments[job].pinnedTo != Fleet::kNowhere; });
        if (drivable) recreate(removed, 0);

        const double progress = std::max(double(round) / double(rounds), 1 - double(work_.left) / allowed);
        const double tolerance = -hottest * std::pow(kCold / kHot, progress) * std::log(random_.unit());
        if (!drivable || !removed.empty() || costWithRisk() - current > tolerance) {
            fleet_.rollBack();
            continue;
        }
        fleet_.commit();
        current = costWithRisk();
        if (current < least) least = current, best = fleet_.routes();
    }
    fleet_.reset(best);
}

bool FleetSearch::shorten(std::int64_t rounds, std::optional<Seconds> focus, const Interrupt* interrupt) {
    const auto& assignments = fleet_.assignments();
    if (assignments.size() < 2) return false;
    // A handful of requests has few arrangements.
    rounds = std::min<std::int64_t>(rounds, std::max<std::int64_t>(rounds / 100, 1) *
                                                std::int64_t(assignments.size() * assignments.size()));
    const double before = costWithRisk();
    for (; rounds > 0 && !(interrupt && interrupt->set); rounds -= kRoundsPerAnneal, focus.reset())
        anneal(std::min<std::int64_t>(rounds, kRoundsPerAnneal),
               focus ? *focus : assignments[random_.below(assignments.size())].time, interrupt);
    return costWithRisk() < before && !(interrupt && interrupt->set);
}

bool FleetSearch::makeRoom(const Job& newcomer, std::optional<int> vehicle, std::int64_t rounds) {
    const auto& assignments = fleet_.assignments();
    std::vector<int> waiting{fleet_.add(newcomer, vehicle.value_or(Fleet::kNowhere))}, removed;
    // A job that keeps being left out weighs more, until it is the others that give way.
    std::vector<std::int64_t> absences(assignments.size(), 1);
    const auto weight = [&](const std::vector<int>& left) {
        std::int64_t sum = 0;
        for (int job : left) sum += absences[job];
        return sum;
    };
    const double heat = kRoomHeat * meanDrive();
    work_.left = rounds * kWorkPerRound;
    for (; rounds > 0 && work_.left > 0 && !waiting.empty(); --rounds) {
        const int centre = waiting[random_.below(waiting.size())];
        const double current = fleet_.cost();
        const auto time = fleet_.anyTimeFor(centre, random_);
        if (!time) return false;
        removed.clear();
        work_.left -= std::int64_t(assignments.size()) / 4;
        const bool drivable = ruin_.around(centre, *time, removed);
        random_.shuffle(removed);
        removed.insert(removed.begin(), waiting.begin(), waiting.end());
        if (random_.below(4) == 0) random_.shuffle(removed);
        if (drivable) recreate(removed, waiting.size() + 1);

        const std::int64_t gain = weight(waiting) - weight(removed);
        const bool shortEnough = fleet_.cost() - current < -heat * std::log(random_.unit());
        if (drivable && (gain > 0 || (gain == 0 && shortEnough))) {
            fleet_.commit();
            waiting = removed;
        } else {
            fleet_.rollBack();
        }
        for (int job : waiting) ++absences[job];
    }
    if (!waiting.empty()) return false;
    anneal(kRoundsAfterRoom, assignments.back().time, nullptr);
    return true;
}

std::vector<std::pair<int, Plan>> FleetSearch::changes() const {
    Plan before;
    for (const Plan& plan : plans_) before.insert(before.end(), plan.begin(), plan.end());
    std::vector<std::pair<int, Plan>> changes;
    for (int vehicle = 0; vehicle < int(plans_.size()); ++vehicle) {
        const Route& route = fleet_.routes()[vehicle];
        const auto same = [](const Slot& slot, const auto& planned) {
            return slot.visit->id == planned.first;
        };
        if (std::ranges::equal(route.slots(), plans_[vehicle], same)) continue;
        // Vehicles share the ids of their breaks, and the first time given for an id is the one used.
        Plan near = plans_[vehicle];
        near.insert(near.end(), before.begin(), before.end());
        changes.emplace_back(vehicle, route.timing().plan(near));
    }
    return changes;
}

}  // namespace konsai
