// Follows F(z, tau) = 0 from tau = 0 to 1: Taylor predictor, Newton corrector.
// A heuristic: it proves nothing. No lane's arithmetic depends on another lane, so the result
// for one path does not depend on which paths are tracked with it.
#pragma once

#include <optional>

#include "series.hpp"

namespace betheq {

struct Stepping {
  int order;         // of the predictor
  double tolerance;  // the size of its last term
  double enough;     // a correction this small ends Newton's method
  double noise;      // and so does one this small, if rounding keeps it from shrinking
  int most_steps;
  bool is_patient;  // whether corrections may grow before they shrink
};

// Points with one path in each lane.
template <class T>
struct Bundle {
  int count, size;
  std::vector<T> numbers;

  Bundle(int count, int size) : count(count), size(size), numbers(size_t(groups()) * size) {}
  int groups() const { return (count + T::kLanes - 1) / T::kLanes; }
  T* group(int index) { return numbers.data() + size_t(index) * size; }
  T* group_of(int path) { return group(path / T::kLanes); }
};

template <class T>
Bundle<T> image(const Circuit& map, Bundle<T> points) {
  Evaluation<T> at(map);
  Bundle<T> result(points.count, static_cast<int>(map.outputs.size()));
  for (int g = 0; g < points.groups(); ++g) {
    for (int k = 0; k < points.size; ++k) at.input(k) = points.group(g)[k];
    at.find_outputs();
    for (int k = 0; k < result.size; ++k) result.group(g)[k] = at.output(k);
  }
  return result;
}

// The inputs of the system are n unknowns z, tau, and the parameters of its chart, if it has any. `rechart` takes z and
// tau to the same solution in a chart that suits it: n unknowns, the squares of their least weights, and the parameters.
template <class T>
class Tracker {
 public:
  using Size = typename T::Size;

  Tracker(const Circuit& system, const Circuit* rechart, Stepping stepping)
      : stepping_(stepping), newton_(system), series_(system, stepping.order), n_(newton_.n), predicted_(n_),
        corrected_(n_), taylor_(n_ * (stepping.order + 1)), least_weight_(n_, broadcast<Size>(kLeastWeight)),
        chart_(system.inputs.size() - n_ - 1) {
    if (rechart) rechart_.emplace(*rechart);
  }

  // Moves each point to tau = 1 in place. steps[i] is 0 where path i failed, and -1 where it only crept up to its end.
  // before_step may throw, to abandon the work.
  template <class Hook>
  void run(Bundle<T>& points, int32_t* steps, Hook before_step) {
    for (int next = 0;;) {
      before_step();
      bool busy = false;
      for (int i = 0; i < T::kLanes; ++i) {
        if (lanes_[i].path < 0 && next < points.count) begin(i, next++, points);
        busy |= lanes_[i].path >= 0;
      }
      if (!busy) return;
      // In a system with charts, a new path has none yet, and its start is corrected once it has.
      const auto is_new = [&](const Lane& lane) { return rechart_ && lane.path >= 0 && lane.steps == 0; };
      predict();
      correct(lanes_where([&](const Lane& lane) { return lane.path >= 0 && !is_new(lane); }));
      for (int i = 0; i < T::kLanes; ++i)
        if (lanes_[i].accepted && lanes_[i].last) finish(i, points, steps);
      if (rechart_) change_charts(lanes_where([&](const Lane& lane) { return lane.accepted || is_new(lane); }));
      keep_accepted_steps();
      for (int i = 0; i < T::kLanes; ++i)
        if (lanes_[i].path >= 0) choose_step(i, steps);
    }
  }

 private:
  static constexpr int kMostCorrections = 7, kMostPatientCorrections = 15;
  static constexpr double kReach = 100;  // times the tolerance: a solution further from its prediction is another path's
  static constexpr double kLeastWeight = 0.01;
  static constexpr double kCreeping = 1e-26;  // steps this short near the end approach a branch point at the end

  struct Lane {
    int path = -1;
    Scalar step = 0;
    Scalar rest = 1;     // of tau, before this step
    Scalar reach = 0;    // the step that the series suggests
    double caution = 1;  // the share of it that is taken
    int steps = 0, refusals = 0;
    bool accepted = false;
    bool last = false;  // the step ends at tau = 1
  };

  T* taylor(int unknown) { return &taylor_[unknown * (stepping_.order + 1)]; }

  template <class Test>
  Size lanes_where(Test&& test) const {
    Size on{};
    for (int i = 0; i < T::kLanes; ++i) put(on, i, test(lanes_[i]));
    return on;
  }

  // The first step has length 0, and only corrects the start.
  void begin(int lane, int path, Bundle<T>& points) {
    lanes_[lane] = Lane{path};
    const T zero;
    tau_.copy_lane(lane, zero, 0);
    for (T& x : taylor_) x.copy_lane(lane, zero, 0);
    for (int k = 0; k < n_; ++k) taylor(k)[0].copy_lane(lane, points.group_of(path)[k], path % T::kLanes);
  }

  void predict() {
    const T one = T::one(), rest = plus(one, -tau_);
    Size length{};
    for (int i = 0; i < T::kLanes; ++i) {
      lanes_[i].rest = get(rest.value(), i);
      lanes_[i].last = lanes_[i].step >= lanes_[i].rest;
      if (lanes_[i].last) lanes_[i].step = lanes_[i].rest;
      put(length, i, lanes_[i].step);
    }
    const auto last = lanes_where([](const Lane& lane) { return lane.last; }) > 0;
    const T step = T::choose(last, rest, T::from(length));
    newton_.at.input(n_) = T::choose(last, one, plus(tau_, step));
    for (int k = 0; k < n_; ++k) {
      T z = taylor(k)[stepping_.order];
      for (int m = stepping_.order - 1; m >= 0; --m) z = multiply_add(z, step, taylor(k)[m]);
      newton_.at.input(k) = z;
      newton_.weight[k] = magnitude(z.value()) + magnitude(taylor(k)[0].value()) + least_weight_[k];
    }
    for (size_t k = 0; k < chart_.size(); ++k) parameter(k) = chart_[k];
  }

  // Newton's method. It ends with the nodes and the factors of each accepted point in place.
  void correct(Size on) {
    Size previous = broadcast<Size>(INFINITY);
    for (int k = 0; k < n_; ++k) predicted_[k] = newton_.at.input(k);
    for (Lane& lane : lanes_) lane.accepted = false;
    for (int iteration = 0;; ++iteration) {
      const Size sizes = newton_.correction();
      bool any = false;
      for (int i = 0; i < T::kLanes; ++i) {
        if (!get(on, i)) continue;
        const Scalar size = get(sizes, i);
        const bool stalled = !(size < 0.1 * get(previous, i));
        const bool is_last = iteration == (stepping_.is_patient ? kMostPatientCorrections : kMostCorrections);
        const bool has_settled = stepping_.is_patient ? get(previous, i) < stepping_.noise : stalled || is_last;
        lanes_[i].accepted = size < (has_settled ? stepping_.noise : stepping_.enough);
        const bool too_far = size > kReach * stepping_.tolerance && lanes_[i].step > 0;
        const bool is_lost = stepping_.is_patient ? !(size < 1) : stalled || too_far;
        const bool goes_on = !(lanes_[i].accepted || is_last || is_lost);
        put(on, i, goes_on);
        any |= goes_on;
      }
      if (!any) break;
      newton_.apply(on);
      previous = sizes;
    }
    if (stepping_.is_patient) refuse_far_solutions();
    // The correction that passed the test was not applied, and is worth half the digits.
    const auto accepted = lanes_where([](const Lane& lane) { return lane.accepted; }) > 0;
    for (int k = 0; k < n_; ++k)
      corrected_[k] = T::choose(accepted, plus(newton_.at.input(k), newton_.change[k]), newton_.at.input(k));
  }

  // Where the Jacobian is nearly singular, Newton's method first strays along the valley, and then comes back. So it
  // is where it ends that tells whether it has kept to the path.
  void refuse_far_solutions() {
    Size distance{};
    for (int k = 0; k < n_; ++k)
      distance = worst(distance, magnitude(plus(newton_.at.input(k), -predicted_[k]).value()) / newton_.weight[k]);
    for (int i = 0; i < T::kLanes; ++i)
      if (lanes_[i].step > 0 && !(get(distance, i) < kReach * stepping_.tolerance)) lanes_[i].accepted = false;
  }

  T& parameter(size_t k) { return newton_.at.input(n_ + 1 + static_cast<int>(k)); }
  Size new_least_weight(int k) const { return square_root(rechart_->output(n_ + k).value()); }

  // A step counts as accepted only once its end has been corrected in the new chart too.
  void change_charts(Size on) {
    for (int k = 0; k < n_; ++k) rechart_->input(k) = corrected_[k];
    rechart_->input(n_) = newton_.at.input(n_);
    rechart_->find_outputs();
    for (int k = 0; k < n_; ++k) {
      newton_.at.input(k) = rechart_->output(k);
      newton_.weight[k] = 2 * magnitude(rechart_->output(k).value()) + new_least_weight(k);
    }
    for (size_t k = 0; k < chart_.size(); ++k) parameter(k) = rechart_->output(2 * n_ + static_cast<int>(k));
    correct(on);
    const auto accepted = lanes_where([](const Lane& lane) { return lane.accepted; }) > 0;
    for (size_t k = 0; k < chart_.size(); ++k) chart_[k] = T::choose(accepted, parameter(k), chart_[k]);
    for (int k = 0; k < n_; ++k) least_weight_[k] = accepted ? new_least_weight(k) : least_weight_[k];
  }

  void finish(int lane, Bundle<T>& points, int32_t* steps) {
    const int path = lanes_[lane].path;
    for (int k = 0; k < n_; ++k)
      points.group_of(path)[k].copy_lane(path % T::kLanes, corrected_[k], lane);
    steps[path] = lanes_[lane].steps + 1;
    lanes_[lane] = Lane{};
  }

  void keep_accepted_steps() {
    if (std::none_of(lanes_, lanes_ + T::kLanes, [](const Lane& lane) { return lane.accepted; })) return;
    series_.expand(newton_);
    const auto accepted = lanes_where([](const Lane& lane) { return lane.accepted; }) > 0;
    tau_ = T::choose(accepted, newton_.at.input(n_), tau_);
    for (int k = 0; k < n_; ++k) {
      taylor(k)[0] = T::choose(accepted, corrected_[k], taylor(k)[0]);
      for (int m = 1; m <= stepping_.order; ++m)
        taylor(k)[m] = T::choose(accepted, series_.coefficient(k, m), taylor(k)[m]);
    }
  }

  // The step at which the term of this power is as small as the tolerance.
  Scalar reach_of(Scalar size, int power) const {
    if (!(size >= 0)) return 0;
    const Scalar ratio = stepping_.tolerance / size;
    const bool ordinary = 1e-300 < ratio && ratio < 1e300;  // doubles are far quicker
    return ordinary ? std::pow(static_cast<double>(ratio), 1.0 / power) : std::pow(ratio, Scalar{1} / power);
  }

  void choose_step(int i, int32_t* steps) {
    Lane& lane = lanes_[i];
    ++lane.steps;
    if (lane.accepted) {
      lane.reach = std::min(reach_of(get(series_.last_size(0), i), stepping_.order),
                            reach_of(get(series_.last_size(1), i), stepping_.order - 1));
      lane.caution = std::min(1.0, 1.15 * lane.caution);
      lane.refusals = 0;
    } else {
      lane.reach = std::min(lane.reach, lane.step / lane.caution);
      lane.caution *= 0.6;
      ++lane.refusals;
    }
    lane.step = lane.caution * lane.reach;
    const bool moves = lane.step > get(tau_.value(), i) * least_step_;
    const bool creeps = lane.step < kCreeping && lane.rest < 100 * kCreeping;
    if (!moves || creeps || lane.refusals > 4 || lane.caution < 0.02 || lane.steps > stepping_.most_steps) {
      steps[lane.path] = creeps ? -1 : 0;
      lane = Lane{};
    }
  }

  Stepping stepping_;
  Newton<T> newton_;
  Series<T> series_;
  int n_;
  const Scalar least_step_ = power_of(0.5, T::bits() - 2);  // relative to tau
  T tau_;
  std::vector<T> predicted_, corrected_;
  std::vector<T> taylor_;  // around the last accepted point, by unknown and then by power
  std::vector<Size> least_weight_;
  std::vector<T> chart_;  // the parameters at that point
  std::optional<Evaluation<T>> rechart_;
  Lane lanes_[T::kLanes];
};

}  // namespace betheq
