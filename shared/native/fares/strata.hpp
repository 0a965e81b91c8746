// A stratum is the subsets of one size, and each stratum is drawn from equally often. Each stands for itself
// and for its complement, and comparing the two cancels whatever pairs of players save together, which is
// most of a game's noise.
#pragma once

#include "fares/order_game.hpp"
#include "orders/random.hpp"

namespace konsai {

class Stratum {
public:
    // Subsets of `size` stand for all sizes from `first` to `last`.
    Stratum(int players, int first, int last);

    int size() const { return size_; }
    // The sum of `weight(size)` over the sizes that it stands for, complements' sizes included.
    template <class Weight>
    double total(Weight weight) const {
        double sum = 0;
        for (int size = first_; size <= last_; ++size) sum += weight(size) * (2 * size == players_ ? 1 : 2);
        return sum;
    }

    const std::vector<Subset>& subsets() const { return subsets_; }
    // The part of all subsets of its size that has not been drawn.
    double undrawn() const { return listed_ ? double(left_.size()) / double(listed_) : 1; }
    // Null once every subset has been drawn.
    const Subset* draw(Random& random);

private:
    int players_, first_, last_, size_;
    std::size_t listed_ = 0;
    std::vector<Subset> subsets_, left_;
};

// Sizes from 1 to half of the players; large ones go in bands, so that strata stay few.
std::vector<Stratum> strataOf(int players);

// Each stratum's part of the sum of `weight` over all sizes, and that sum.
template <class Weight>
std::pair<std::vector<double>, double> weigh(const std::vector<Stratum>& strata, Weight weight) {
    std::vector<double> parts;
    double sum = 0;
    for (const Stratum& stratum : strata) sum += parts.emplace_back(stratum.total(weight));
    for (double& part : parts) part /= sum;
    return {std::move(parts), sum};
}

Subset complementOf(Subset subset);

}  // namespace konsai
