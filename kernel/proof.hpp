// From a guess to decimal balls around a zero of a square system, and around the values of a second circuit there.
//
// Success proves: the balls of the point hold a simple zero, and 8 times as wide they hold no other. The balls
// of the values hold those at that zero. If asked, also that the zero lies in the balls of the guess.
// Failure proves nothing. Jacobians are in the short type Rough, and residuals in Wide. Lanes are independent.
#pragma once

#include "decimal.hpp"
#include "krawczyk.hpp"

namespace betheq {

// Rows of decimal balls.
template <class Word>
struct DecimalRows {
  Word* words;
  int size, width;  // balls in a row, and words in a ball

  Word* at(int row, int k) const { return words + (size_t(row) * size + k) * width; }
};

// Digits count from the first place of the larger of 1 and the number. A ball's radius is one unit of its last place.
struct Request {
  DecimalRows<const int64_t> guesses;
  bool within_guess;
  int point_digits, value_digits;
  DecimalRows<int64_t> points, values;
};

template <class Rough>
class Prover {
 public:
  using Size = typename Rough::Size;

  Prover(const Circuit& system, const Circuit& readout, const Request& request)
      : request_(request), newton_(system), contraction_(system), n_(newton_.n), residual_(n_),
        system_(at_full_precision(system)), readout_(at_full_precision(readout)),
        room_(100 * power_of(10, -request.point_digits) + least_radius<Scalar>()) {}

  void run(int count, bool* proved) {
    for (int first = 0; first < count; first += Rough::kLanes) {
      for (int i = 0; i < Rough::kLanes; ++i) begin(i, first + i < count ? first + i : kNoRow);
      polish();
      choose_boxes();
      const Size lipschitz = contraction_.lipschitz(newton_);
      for (int i = 0; i < Rough::kLanes; ++i) {
        lanes_[i].lipschitz = get(lipschitz, i);
        lanes_[i].open &= lanes_[i].lipschitz < 0x1p-8;
      }
      while (std::any_of(lanes_, lanes_ + Rough::kLanes, [](const Lane& lane) { return lane.open; })) contract();
      for (const Lane& lane : lanes_)
        if (lane.row != kNoRow) proved[lane.row] = lane.proved;
    }
  }

 private:
  static constexpr int kNoRow = -1;
  static constexpr int kMostPolishes = 20;
  static constexpr int kPatience = 8;  // a rough guess may need a few steps before they shrink

  struct Lane {
    int row = kNoRow;
    bool open = false, proved = false;
    std::vector<Decimal> guess;
    std::vector<Wide> x;
    int goal = 0;          // the bits that x should reach
    int limbs = 0;         // in which the residual was found
    int scale = 0;         // the residual is held times B^scale, to keep it within the range of Rough
    Scalar box = 0;        // the radius of the box; this and the rest are in units of the weights
    Scalar lipschitz = 0;  // of T on the box
    Scalar travelled = 0;  // bounds the distance from x to the centre of the box
    Scalar radius = 0;     // bounds the distance from x to the zero
  };

  static int bits_of(int digits) { return digits * 3322 / 1000 + 1; }

  int first_goal() const {
    // Values lose about two bits for each unknown; if they lose more, the goal rises.
    return std::max(bits_of(request_.point_digits) + 16, bits_of(request_.value_digits) + 2 * n_);
  }

  // The nodes that depend on no input are found only once.
  Evaluation<Ball<Wide>> at_full_precision(const Circuit& circuit) const {
    int limbs = 0;
    for (const Ball<Wide>& constant : circuit.constants) limbs = std::max<int>(limbs, constant.mid.length);
    const Wide::Precision precision(std::max(limbs, Wide::limbs_for(2 * first_goal())));
    return Evaluation<Ball<Wide>>(circuit);
  }

  Scalar weight(int lane, int k) const { return get(newton_.weight[k], lane); }

  void begin(int i, int row) {
    Lane& lane = lanes_[i];
    lane.row = row;
    lane.open = row != kNoRow;
    lane.proved = false;
    if (!lane.open) return;
    lane.goal = first_goal();
    lane.guess.resize(n_);
    lane.x.resize(n_);
    const int width = request_.guesses.width;
    for (int k = 0; k < n_; ++k) {
      lane.guess[k] = read_decimal(request_.guesses.at(row, k), width, Wide::limbs_for(60 * (width - 1) + 16));
      const Scalar size = 1 + magnitude(lane.guess[k].mid.value());
      newton_.at.input(k).set_lane(i, lane.guess[k].mid);
      put(newton_.weight[k], i, size);
      lane.open &= std::isfinite(size + lane.guess[k].error);
      if (request_.within_guess && lane.open)
        lane.goal = std::max(lane.goal, bits_below_one(lane.guess[k].radius / size) + 16);
    }
  }

  // Newton's method in Rough, until the next correction would be noise.
  void polish() {
    const Scalar enough = power_of(0.5, Rough::bits() * 2 / 5);
    Size on{}, previous = broadcast<Size>(INFINITY);
    for (int i = 0; i < Rough::kLanes; ++i) put(on, i, lanes_[i].open);
    for (int iteration = 1;; ++iteration) {
      const Size sizes = newton_.correction();
      bool any = false;
      for (int i = 0; i < Rough::kLanes; ++i) {
        const Scalar size = get(sizes, i);
        const bool gains = size < get(previous, i) / 4 || iteration < kPatience;
        const bool goes_on = get(on, i) && size > enough && gains && iteration < kMostPolishes;
        put(on, i, goes_on);
        any |= goes_on;
      }
      if (!any) break;
      newton_.apply(on);
      previous = sizes;
    }
    newton_.apply(broadcast<Size>(1));
    for (int k = 0; k < n_; ++k) newton_.weight[k] = 1 + magnitude(newton_.at.input(k).value());
  }

  // Each box reaches past the zero, by a first estimate of its distance, and past the room that the balls need.
  void choose_boxes() {
    for (int i = 0; i < Rough::kLanes; ++i) {
      Lane& lane = lanes_[i];
      if (!lane.open) continue;
      for (int k = 0; k < n_; ++k) lane.x[k] = newton_.at.input(k).lane(i);
      lane.travelled = 0;
      lane.radius = kInfinity;
      find_residual(i, Rough::bits() * 3 / 2, 0);
    }
    for (int k = 0; k < n_; ++k) newton_.change[k] = residual_[k].mid;
    const Size distance = newton_.cancel();
    for (int i = 0; i < Rough::kLanes; ++i) {
      Lane& lane = lanes_[i];
      lane.box = 4 * get(distance, i) + 2 * room_ + power_of(0.5, Rough::bits() - 8);
      lane.open &= lane.box < 0x1p-10;
      if (!lane.open) continue;
      for (int k = 0; k < n_; ++k) contraction_.box(k).set_lane(i, lane.x[k], lane.box * weight(i, k));
    }
  }

  void find_residual(int i, int bits, int scale) {
    Lane& lane = lanes_[i];
    lane.limbs = Wide::limbs_for(bits);
    lane.scale = scale;
    const Wide::Precision precision(lane.limbs);
    for (int k = 0; k < n_; ++k) system_.input(k) = Ball<Wide>::around(lane.x[k], 0);
    system_.find_outputs();
    for (int k = 0; k < n_; ++k) {
      const Ball<Wide>& f = system_.output(k);
      residual_[k].set_lane(i, f.mid.shifted(scale), f.radius * Wide::base_power(scale));
    }
  }

  // x becomes T(x) in each open lane.
  void contract() {
    steps_.resize(n_);
    for (int k = 0; k < n_; ++k) steps_[k] = contraction_.step(k, residual_);
    for (int i = 0; i < Rough::kLanes; ++i) {
      Lane& lane = lanes_[i];
      if (!lane.open) continue;
      lane.open = take_step(i);
      if (lane.open && bits_below_one(lane.radius) >= lane.goal) lane.open = !conclude(i);
      if (!lane.open) continue;
      // What a step does not gain of the bits of Rough is lost to cancellation, also in the residual.
      const int reached = bits_below_one(lane.radius), gain = bits_below_one(lane.lipschitz);
      const int lost = std::max(0, Rough::bits() - gain) + 8;
      find_residual(i, std::min(reached + Rough::bits(), lane.goal) + lost, reached / Wide::kLimbBits);
    }
  }

  // With Lipschitz constant L and r = |Y F(x)|/(1 - L), T maps the ball of radius r around x into itself.
  // If that ball lies in the box, it holds the only zero of the box, and T(x) is within L r of it.
  bool take_step(int i) {
    Lane& lane = lanes_[i];
    const Scalar unit = Wide::base_power(-lane.scale);
    Scalar size = 0, error = 0;
    for (int k = 0; k < n_; ++k) {
      size = worst(size, get(steps_[k].upper, i) / weight(i, k));
      error = worst(error, get(steps_[k].radius, i) / weight(i, k));
    }
    const Scalar reach = size * unit / (1 - lane.lipschitz) * kUpwards;
    if (!((lane.travelled + reach + room_) * kUpwards < lane.box)) return false;

    const Wide::Precision precision(lane.limbs + 1);
    for (int k = 0; k < n_; ++k) lane.x[k] = plus(lane.x[k], steps_[k].mid.lane(i).shifted(-lane.scale));
    // Two sums are rounded, and neither x nor the step exceeds twice the weight.
    const Scalar rounding = 8 * Wide::rounding(2) + least_radius<Scalar>();
    const Scalar radius = (lane.lipschitz * reach + error * unit + rounding) * kUpwards;
    const bool gains = radius < lane.radius / 16;
    lane.travelled = (lane.travelled + reach + rounding) * kUpwards;
    lane.radius = radius;
    return gains;
  }

  // Writes the result. False if the values need a tighter point, and the goal has risen.
  bool conclude(int i) {
    Lane& lane = lanes_[i];
    const Wide::Precision precision(Wide::limbs_for(lane.goal));
    for (int k = 0; k < n_; ++k) readout_.input(k) = Ball<Wide>::around(lane.x[k], lane.radius * weight(i, k));
    readout_.find_outputs();

    Scalar excess = 0;
    for (int k = 0; k < request_.values.size; ++k)
      excess = worst(excess, write(readout_.output(k), request_.value_digits, request_.values, lane.row, k));
    for (int k = 0; k < n_; ++k)
      excess = worst(excess, write(readout_.input(k), request_.point_digits, request_.points, lane.row, k));
    if (!std::isfinite(excess)) return true;
    if (excess > 1) {
      lane.goal += 16 - bits_below_one(excess);
      return false;
    }
    lane.proved = !request_.within_guess || within_guess(lane);
    return true;
  }

  // Gives the ball's radius in units of the largest that the decimal ball has room for; infinity if nothing was written.
  static Scalar write(const Ball<Wide>& x, int digits, const DecimalRows<int64_t>& rows, int row, int k) {
    if (!std::isfinite(2 * x.upper)) return kInfinity;
    if (x.upper == 0) return write_decimal(x.mid, 0, 0, rows.at(row, k), rows.width) ? 0 : kInfinity;
    const int place = last_place(std::max<Scalar>(1, magnitude(x.mid.value())), digits);
    if (!write_decimal(x.mid, place, 1, rows.at(row, k), rows.width)) return kInfinity;
    return 4 * x.radius / power_of(10, place);
  }

  bool within_guess(const Lane& lane) {
    for (int k = 0; k < n_; ++k) {
      const Decimal& guess = lane.guess[k];
      const Ball<Wide> start = Ball<Wide>::around(guess.mid, guess.error);
      const Ball<Wide> one = Ball<Wide>::around(Wide::one(), 0), minus_one = Ball<Wide>::around(-one.mid, 0);
      const Ball<Wide> difference = Ball<Wide>::sum([&](auto&& add) {
        add(readout_.input(k), one);
        add(start, minus_one);
      });
      if (!(difference.upper * kUpwards < guess.radius)) return false;
    }
    return true;
  }

  const Request& request_;
  Newton<Rough> newton_;
  Contraction<Rough> contraction_;
  int n_;
  std::vector<Ball<Rough>> residual_, steps_;
  Evaluation<Ball<Wide>> system_, readout_;
  Scalar room_;  // from the zero to the edge of balls 8 times as wide as the result's
  Lane lanes_[Rough::kLanes];
};

}  // namespace betheq
