// A backward pass prices each of the job's visits on each drive, as if the visits did not delay
// one another. The cheapest insertion by those prices nearly always holds when it is timed. Where
// it does not, the prices bound a search of the others. `k` is an index into the job's visits.
#include "orders/inserter.hpp"

namespace konsai {
namespace {

constexpr std::uint32_t kBlinkOneIn = 20;

}  // namespace

std::optional<Metres> Inserter::find(const Route& route, std::span<const GridVisit> job, Metres below,
                                     Work& work) {
    route_ = &route, job_ = job, work_ = &work;
    if (!route.feasible() || !priceAll()) return std::nullopt;
    // With its first request, an unused vehicle's drives to its breaks and home begin to count.
    Metres base = job[0].job->isRequest() ? route.lengthIfDriven() - route.length() : Metres{0};
    // Someone already aboard has no pickup, whose price would hold the way home from there.
    if (route.riders() && job[0].action == Action::Dropoff) base += route.driveTo(0).toHome;
    const Metres cheapest = base + pricesOf(0)[firstDrive_].best;
    below = std::min(below, kEndless / 2);
    if (cheapest >= below) return std::nullopt;

    hasFailedTiming_ = false;
    const auto search = [&](Metres atLeast, Metres under) {
        atLeast_ = atLeast, below_ = under, found_ = false;
        tryFrom(0, firstDrive_, route.timing()[std::ptrdiff_t(firstDrive_) - 1].earliest,
                {job[0].earliest, job[0].latest}, base);
        return found_;
    };
    // First only the cheapest by the prices, and if none of those can be timed, all the others.
    const Metres dearer = cheapest + Metres{1};
    return search(cheapest, dearer) || search(dearer, below) ? std::optional(below_) : std::nullopt;
}

bool Inserter::insert(Route& route, std::span<const GridVisit> job, Metres below, Work& work) {
    if (!find(route, job, below, work)) return false;
    apply(route);
    return true;
}

// Only the drives that meet the job's windows are priced. False if some visit fits on none.
bool Inserter::priceAll() {
    const auto slots = route_->slots();
    const auto endsTooSoon = [&](const Slot& slot) { return slot.latest < job_[0].earliest; };
    const bool aboard = job_[0].action == Action::Dropoff;
    firstDrive_ = aboard ? 0 : std::size_t(std::ranges::partition_point(slots, endsTooSoon) - slots.begin());
    if (prices_.size() < job_.size() * (slots.size() + 2))
        prices_.resize(2 * job_.size() * (slots.size() + 2));
    if (full_.size() <= slots.size()) full_.resize(2 * slots.size() + 1);

    std::size_t end = firstDrive_ + 1;
    while (end <= slots.size() && slots[end - 1].earliest <= job_.back().latest) ++end;
    route_->markFull(*job_[0].job, firstDrive_, end, full_.data());
    work_->left -= 2 + std::int64_t(end - firstDrive_) / 2;

    for (std::size_t k = job_.size(); k-- > 0;) {
        while (end > firstDrive_ + 1 && slots[end - 2].earliest > job_[k].latest) --end;
        price(k, end);
        // A drop-off's price is endless before a full drive, but its pickup may come after that.
        if (job_[k].action != Action::Dropoff && pricesOf(k)[firstDrive_].best > kEndless / 2) return false;
    }
    return true;
}

// From visit k directly to the job's next visit, on the same drive.
inline Metres Inserter::straightOn(std::size_t k, std::size_t drive) const {
    const int aboard = route_->driveTo(drive).aboard + (job_[k].action == Action::Pickup);
    return route_->grid().metres(job_[k].stop, job_[k + 1].stop) * (1 + route_->riders() * aboard);
}

// Prices visit k on the drives before `end`, given the prices of the job's next visit.
void Inserter::price(std::size_t k, std::size_t end) {
    const Grid& grid = route_->grid();
    const Timing& timing = route_->timing();
    const GridVisit visit = job_[k];  // a copy, which no store to a price can alias
    const bool alights = visit.action == Action::Dropoff, boards = visit.action == Action::Pickup;
    const bool last = k + 1 == job_.size(), passenger = visit.job->passenger;
    // The job's own metres aboard are the way home from its pickup less that from its drop-off.
    const int riders = route_->riders(), ridesTo = riders && alights, ridesFrom = riders && boards;
    Price* prices = pricesOf(k);
    const Price* next = last ? nullptr : pricesOf(k + 1);
    Metres best = prices[end].best = kEndless;
    std::int64_t priced = 0;
    for (auto i = std::ptrdiff_t(end), first = std::ptrdiff_t(firstDrive_); i-- > first;) {
        const Slot &from = timing[i - 1], &to = timing[i];
        Price& price = prices[i];
        price.arrive = price.rejoin = price.rest = kEndless;
        // Whoever is aboard must leave before a drive with no room, and a passenger before a break.
        const bool mustLeave = passenger && to.visit->action == Action::Break;
        if (alights && (full_[i] || mustLeave)) best = kEndless;
        if (!full_[i] && visit.earliest <= to.latest) {
            ++priced;
            const Step in = grid.gap(*from.visit, visit), out = grid.gap(visit, *to.visit);
            const Step start = std::max(visit.earliest, from.earliest + in);
            // By the triangle inequality, more visits on this drive would only take longer.
            if (start <= visit.latest && start + out <= to.latest && in + out - to.gap <= to.slack) {
                const Drive& drive = route_->driveTo(i);
                const int weight = 1 + riders * drive.aboard;
                price.arrive =
                    grid.metres(from.visit->stop, visit.stop) * (weight + ridesTo) - ridesTo * drive.toHome;
                if (!(boards && mustLeave))
                    price.rejoin = grid.metres(visit.stop, to.visit->stop) * (weight + ridesFrom) -
                                   drive.metres * weight + ridesFrom * (drive.toHome - drive.metres);
                price.rest = last ? price.rejoin
                                  : std::min({price.rejoin + next[i + 1].best,
                                              straightOn(k, i) + next[i].rest, kEndless});
                best = std::min(best, price.arrive + price.rest);
            }
        }
        price.best = best;
    }
    work_->left -= priced + std::int64_t(end - firstDrive_) / 4;
}

// Tries visit k on this drive and on each later one. The visit before the drive starts at `step`.
void Inserter::tryFrom(std::size_t k, std::size_t drive, Step step, Window window, Metres added) {
    const Grid& grid = route_->grid();
    const Timing& timing = route_->timing();
    const GridVisit& visit = job_[k];
    const Price* prices = pricesOf(k);
    const GridVisit* from = timing[std::ptrdiff_t(drive) - 1].visit;
    // Since the job's previous visit, which was made on the drive before.
    Step ridden = k ? grid.gap(job_[k - 1], *from) : Step{0};
    for (; added + prices[drive].best < below_ && below_ > atLeast_ && work_->left > 0; ++drive) {
        if (added + prices[drive].arrive + prices[drive].rest < below_) {
            const Step gap = grid.gap(*from, visit);
            if (ridden + gap <= visit.maxLag)
                tryOn(k, drive, {std::max(window.ready, step + gap), window.due},
                      added + prices[drive].arrive);
        }
        const Slot& to = timing[drive];
        const bool mustLeave = full_[drive] || (visit.job->passenger && to.visit->action == Action::Break);
        if (visit.action == Action::Dropoff && mustLeave) return;
        step = std::max(to.earliest, step + to.gap);
        ridden += to.gap;
        if (step > std::min(to.latest, window.due) || ridden > visit.maxLag) return;
        work_->left -= k > 0;
        from = to.visit;
    }
}

// Makes visit k on this drive, and goes on to the job's next visit.
void Inserter::tryOn(std::size_t k, std::size_t drive, Window window, Metres added) {
    const Grid& grid = route_->grid();
    const GridVisit& visit = job_[k];
    const Slot& to = route_->timing()[drive];
    const Step gap = grid.gap(visit, *to.visit), latest = std::min(window.due, to.latest - gap);
    work_->left -= 2;
    if (window.ready > latest) return;
    chosen_[k] = drive;
    const Metres rejoined = added + pricesOf(k)[drive].rejoin;
    if (k + 1 == job_.size()) return test(rejoined);
    // Where timing has failed before, each leg is timed as it is placed. Otherwise one that cannot
    // be made would be tried with every arrangement of the legs after it.
    if (hasFailedTiming_ && visit.action != Action::Pickup && !canBeTimed(k + 1)) return;

    const GridVisit& next = job_[k + 1];
    const Step ready = std::max(next.earliest, window.ready + next.minLag);
    const Step due = std::min(next.latest, latest + next.maxLag);
    const Metres onward = added + straightOn(k, drive);
    if (onward + pricesOf(k + 1)[drive].rest < below_)
        tryOn(k + 1, drive, {std::max(ready, window.ready + grid.gap(visit, next)), due}, onward);
    tryFrom(k + 1, drive + 1, std::max(to.earliest, window.ready + gap), {ready, due}, rejoined);
}

// The checks so far are necessary but not sufficient. Timing the whole order settles it.
void Inserter::test(Metres added) {
    if (added < atLeast_ || (blinks_ && blinks_->below(kBlinkOneIn) == 0) || !canBeTimed(job_.size())) return;
    std::swap(best_, trial_);
    below_ = added;
    found_ = true;
    // Paid now, since apply() takes no work: it goes over the whole route once more.
    work_->left -= std::int64_t(best_.size() + chosen_[0]);
}

// Times the route with the job's first `visits` on their chosen drives.
bool Inserter::canBeTimed(std::size_t visits) {
    const auto slots = route_->slots();
    trial_.keepFirst(route_->timing(), chosen_[0]);
    bool timed = true;
    for (std::size_t k = 0; timed && k < visits; ++k) {
        timed = trial_.append(job_[k]);
        const std::size_t end = k + 1 < visits ? chosen_[k + 1] : slots.size();
        for (std::size_t slot = chosen_[k]; timed && slot < end; ++slot)
            timed = trial_.append(*slots[slot].visit);
    }
    work_->left -= std::int64_t(trial_.size() - chosen_[0]);
    hasFailedTiming_ |= !timed;
    return timed;
}

}  // namespace konsai
