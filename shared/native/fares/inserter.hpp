// The shortest insertion of a job into a draft, mostly in time that is linear in its length.
#pragma once

#include "fares/draft.hpp"
#include "orders/route.hpp"

namespace konsai {

class Inserter {
public:
    Inserter(const Game& game, bool riders) : game_(game), riders_(riders), trial_(game, riders) {}

    // Makes the shortest insertion of the job, if that leaves the length under `below`.
    bool insert(Draft& draft, std::span<const GridVisit> job, Metres below, Work& work);

private:
    // One of the job's visits on one way, in metres added. kNoInsertion where it plainly cannot be.
    struct Place {
        Metres enter, leave;
        Metres rest;   // the least from here on, with the visit made here
        Metres later;  // the least with the visit made on this way or a later one
    };

    void findRoom();
    void bound(std::size_t k);
    void place(std::size_t k, std::size_t way, Step step, Metres added);
    void placeFrom(std::size_t k, std::size_t way, const GridVisit* last, Step step, Step ready,
                   Metres added);
    void test(Metres added);
    Metres onward(std::size_t k, std::size_t way) const;
    Place* placesOf(std::size_t k) { return &places_[k * (ways_.size() + 1)]; }

    const Game& game_;
    bool riders_;
    const Order* visits_ = nullptr;
    std::span<const Draft::Way> ways_;
    std::span<const GridVisit> job_;
    Work* work_ = nullptr;
    std::vector<Place> places_;
    std::vector<std::int16_t> full_;  // not char, whose stores could alias anything
    std::array<std::size_t, kMaxVisitsPerJob> chosen_{};
    Metres least_ = 0, enough_ = 0;
    bool found_ = false, timed_ = false;
    Order merged_, best_;
    Draft trial_;
};

}  // namespace konsai
