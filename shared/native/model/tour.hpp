// What one vehicle still has to do: its jobs, with their visits placed on its grid.
#pragma once

#include "model/grid.hpp"

namespace konsai {

class Tour {
public:
    Tour(Grid grid, const std::vector<JobPtr>& jobs);

    Tour with(const JobPtr& job) const;
    // The same, with the plan's visits kept within `band` steps of their times.
    Tour banded(const Plan& plan, Step band) const;
    // The same, with no reserve binding these jobs.
    Tour withoutReserves(const std::vector<std::size_t>& jobs) const;
    // The same on a grid of another step.
    Tour withStep(Seconds step) const;

    const Grid& grid() const { return grid_; }
    const std::vector<JobPtr>& jobs() const { return jobs_; }
    const std::vector<GridVisit>& visits() const { return visits_; }
    // A job's visits lie side by side, in their order.
    std::span<const GridVisit> visitsOf(std::size_t job) const;
    std::size_t indexOf(VisitId id) const;
    std::size_t jobOf(VisitId id) const;
    const GridVisit& visit(VisitId id) const { return visits_[indexOf(id)]; }

    // False if some job cannot be done even alone.
    bool possible() const { return possible_; }
    // Whether some visit's reserve binds the visits before it.
    bool guarded() const { return std::ranges::any_of(visits_, &GridVisit::guarded); }
    // Whether the vehicle leaves home at all.
    bool drives() const;
    // The summed width of all windows, in steps: what a diagram's size grows with.
    std::int64_t freedom() const;

private:
    void add(const JobPtr& job);

    Grid grid_;
    std::vector<JobPtr> jobs_;
    std::vector<GridVisit> visits_;
    std::vector<std::size_t> firstVisit_{0};
    std::vector<std::int32_t> indexById_;
    bool possible_ = true;
};

}  // namespace konsai
