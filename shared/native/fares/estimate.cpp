#include "fares/estimate.hpp"

#include <numeric>

namespace konsai {
namespace {

// With fewer subsets for each player than this, fitting the effects again would chase noise.
constexpr std::size_t kSubsetsToRefit = 4;
constexpr std::size_t kSubsetsPerControl = 16;
// Refitting converges to least squares. Whole steps would overshoot on a small sample.
constexpr int kRefits = 10;
constexpr double kStep = 0.7;

double sumOf(const std::vector<double>& numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

void centre(std::vector<double>& numbers) {
    const double mean = sumOf(numbers) / double(numbers.size());
    for (double& number : numbers) number -= mean;
}

class Fit {
public:
    Fit(const std::vector<Stratum>& strata, const std::vector<double>& weights)
        : strata_(strata), weights_(weights) {}

    // What is left of the measure without the players' effects and each stratum's mean.
    Measure without(Measure measure, const std::vector<double>& effects) const {
        for (std::size_t s = 0; s < strata_.size(); ++s) {
            for (std::size_t k = 0; k < measure[s].size(); ++k)
                measure[s][k] -=
                    std::inner_product(effects.begin(), effects.end(), strata_[s].subsets()[k].begin(), 0.0);
            centre(measure[s]);
        }
        return measure;
    }

    // Takes out of `rest` the multiple of `control` that leaves least.
    void explain(Measure& rest, const Measure& control) const {
        double joint = 0, own = 0;
        for (std::size_t s = 0; s < strata_.size(); ++s) {
            const double weight =
                leverage(s) * weights_[s] * strata_[s].undrawn() / double(rest[s].size() * rest[s].size());
            joint += weight * std::inner_product(control[s].begin(), control[s].end(), rest[s].begin(), 0.0);
            own += weight * std::inner_product(control[s].begin(), control[s].end(), control[s].begin(), 0.0);
        }
        if (own < 1e-6) return;
        for (std::size_t s = 0; s < strata_.size(); ++s)
            for (std::size_t k = 0; k < rest[s].size(); ++k) rest[s][k] -= joint / own * control[s][k];
    }

    // The effects that remain in `rest`, and their variances.
    Estimate effectsIn(const Measure& rest, std::size_t players) const {
        Estimate found{std::vector<double>(players), std::vector<double>(players)};
        for (std::size_t s = 0; s < strata_.size(); ++s) {
            const double count = double(rest[s].size()), undrawn = strata_[s].undrawn();
            // Centring on the sample's own mean has used up one of its subsets.
            const double factor = leverage(s) / (count - undrawn),
                         chance = double(strata_[s].size()) / double(players);
            double squares = 0;
            for (double left : rest[s]) squares += left * left;
            for (std::size_t player = 0; player < players; ++player) {
                double inside = 0, squaresInside = 0;
                for (std::size_t k = 0; k < rest[s].size(); ++k) {
                    const double left = rest[s][k] * strata_[s].subsets()[k][player];
                    inside += left, squaresInside += left * left;
                }
                // A player that has seldom been drawn is not thereby known to be steady.
                const double own = (1 - 2 * chance) * squaresInside + chance * chance * squares;
                const double pooled = chance * (1 - chance) * squares,
                             trust = count * chance / (count * chance + 4);
                found.effects[player] += factor * inside;
                found.variances[player] += factor * factor * undrawn * (trust * own + (1 - trust) * pooled);
            }
        }
        return found;
    }

private:
    double leverage(std::size_t s) const {
        const double players = double(strata_[s].subsets()[0].size()), size = strata_[s].size();
        return weights_[s] * players * (players - 1) / (size * (players - size));
    }

    const std::vector<Stratum>& strata_;
    const std::vector<double>& weights_;
};

}  // namespace

Estimate estimate(const std::vector<Stratum>& strata, const std::vector<double>& weights,
                  const Measure& measure, const std::vector<Control>& controls, std::vector<double> guess) {
    const Fit fit(strata, weights);
    const std::size_t players = guess.size();
    std::size_t subsets = 0;
    for (const auto& stratum : measure) subsets += stratum.size();
    // Without its own effects, a control has none: any multiple of it can be taken out.
    std::vector<Measure> noises;
    for (const Control& control : controls) {
        if (noises.size() >= subsets / kSubsetsPerControl) break;
        // Controls are much alike. With only what is new in each, they can be fitted one at a time.
        Measure noise = fit.without(control.measure, control.effects);
        for (const Measure& earlier : noises) fit.explain(noise, earlier);
        noises.push_back(std::move(noise));
    }

    centre(guess);
    Measure rest = fit.without(measure, guess);
    const bool plenty = subsets >= kSubsetsToRefit * players;
    std::vector<double> correction(players);
    Estimate more;
    for (int pass = 0; pass < (plenty ? kRefits : 1); ++pass) {
        for (const Measure& noise : noises) fit.explain(rest, noise);
        more = fit.effectsIn(rest, players);
        for (std::size_t player = 0; player < players; ++player)
            correction[player] += more.effects[player] *= plenty ? kStep : 1;
        rest = fit.without(std::move(rest), more.effects);
    }
    // What was fitted to the sample makes it look steadier than it is, and is itself uncertain.
    const double fitted =
        double((plenty ? players : 0) + noises.size()) / double(std::max<std::size_t>(subsets, 1));
    for (double& variance : more.variances) variance /= (1 - fitted) * (1 - fitted);
    // James and Stein's rule: a correction that is mostly noise is mostly left out.
    const double size = std::inner_product(correction.begin(), correction.end(), correction.begin(), 0.0);
    const double noise = sumOf(more.variances), kept = size > noise ? 1 - noise / size : 0;
    for (std::size_t player = 0; player < players; ++player) guess[player] += kept * correction[player];
    return {std::move(guess), std::move(more.variances)};
}

}  // namespace konsai
