// From the quantum numbers of a state to its Bethe roots, and back. It proves nothing.
//
// The term in g belongs to the Wronskian u^L exp(-g u^2/2), which is a limit of real sites. At g = 40 every string is
// as good as exact. The path is g = (4/L)(e^s - 1) down to s = 0, with a small complex twist h ~ 1 - e^-s that steers
// the roots around each other. Sites that are not at 0 move to their places at s = log 2.
#pragma once

#include <functional>

#include "newton.hpp"
#include "takahashi.hpp"

namespace betheq {

class RootTracker {
 public:
  // `steer` is the size and direction of h. Steps are shorter by the factor `caution`.
  RootTracker(const BetheEquations& equations, Complex steer, double caution, std::function<void()> between_steps)
      : equations_(equations),
        newton_(equations),
        point_(newton_.point),
        takahashi_(equations),
        steer_(steer),
        caution_(caution),
        between_steps_(std::move(between_steps)),
        n_(equations.size()),
        rate_(blocks_for(n_)),
        velocity_(n_),
        bend_(n_),
        change_(n_) {
    int length = 0;
    bool is_homogeneous = true;
    for (const Sites& sites : equations.sites) {
      length += sites.copies;
      is_homogeneous &= sites.centre == 0.0;
    }
    unit_ = (equations.is_open ? 8.0 : 4.0) / length;
    const double far = std::log1p(kLargeG / unit_), halfway = M_LN2;
    if (is_homogeneous) stops_ = {{far, 1}, {0, 1}};
    else stops_ = {{far, 0}, {halfway, 0}, {halfway, 1}, {0, 1}};
  }

  // False if the path was lost. Where strings share a centre it may stop just short of its end, which counts as found.
  bool track(const std::vector<StringLabel>& strings, Complex* roots) {
    longest_ = 1;
    for (const StringLabel& string : strings) longest_ = std::max(longest_, string.length);
    const Parameters start = parameters_at(stops_.front());
    takahashi_.solve(strings, start);
    point_.clear();
    for (size_t s = 0; s < strings.size(); ++s) {
      const int length = static_cast<int>(strings[s].length);
      point_.add_string(static_cast<int>(strings[s].level), length, 1 - length, takahashi_.centres[s]);
    }
    point_.place();
    newton_.settle_links(start, 1);
    if (!(newton_.correct(start, kTolerance) < 1)) return false;
    for (size_t leg = 1; leg < stops_.size(); ++leg) {
      const bool is_last = leg + 1 == stops_.size();
      if (!(follow(stops_[leg - 1], stops_[leg], is_last ? 1e-7 : kTolerance) <= (is_last ? 1e-4 : 0))) return false;
    }
    for (int j = 0; j < n_; ++j) roots[point_.chart.slots[j].origin] = point_.chart.root(j, point_.at.offset[j]);
    return true;
  }

  // The way back, from roots with errors up to `noise`. It gives no strings if the path was lost.
  std::vector<StringLabel> find_strings(const Complex* roots, double noise) {
    point_.clear();
    longest_ = 1;
    for (int j = 0; j < n_; ++j) {
      point_.add_string(equations_.levels[j], 1, 0, roots[j]);
      longest_ = std::max(longest_, std::round(2 * roots[j].imag() + 1));
    }
    if (!newton_.adopt(noise)) return {};
    for (size_t leg = stops_.size() - 1; leg > 0; --leg)
      if (follow(stops_[leg], stops_[leg - 1], kTolerance) > 0) return {};
    point_.rechart(false);
    std::vector<StringLabel> strings;
    takahashi_.centres.clear();
    for (const auto [first, last, anchor] : point_.chart.strings) {
      strings.push_back({double(point_.chart.slots[first].level), last - first + 1.0, 0});
      takahashi_.centres.push_back(point_.chart.root(first, point_.at.offset[first]) -
                                   Complex(0, 0.5 * (last - first)));
    }
    takahashi_.find_numbers(strings, parameters_at(stops_.front()));
    return strings;
  }

 private:
  static constexpr double kLargeG = 40, kTolerance = 1e-2, kShortestStep = 1e-9;
  static constexpr int kMostSteps = 4000;

  struct Stop {
    double s, spread;
  };

  // A straight leg between two stops. Its parameter is the distance that is left.
  struct Leg {
    Stop from, to;
    double length;

    Stop at(double left) const {
      return {to.s + (from.s - to.s) * left / length, to.spread + (from.spread - to.spread) * left / length};
    }
  };

  // An open chain admits no twist, so there g takes a phase.
  Parameters parameters_at(Stop stop) const {
    const double growth = std::expm1(stop.s), g = unit_ * growth;
    if (equations_.is_open) return {std::polar(g, steer_.real() / longest_ / (1 + g)), 0, stop.spread};
    return {g, steer_ * (growth / (1 + growth) / longest_), stop.spread};
  }

  // Gives the distance that is left, which is 0 on success. The Jacobian at the start must be factored.
  double follow(Stop from, Stop to, double last_tolerance) {
    const Leg leg{from, to, std::abs(from.s - to.s) + std::abs(from.spread - to.spread)};
    const bool may_pinch = from.spread == 1 && to.spread == 1;
    double left = leg.length, step = (from.spread == to.spread ? 0.5 : 0.05) / caution_;
    for (int count = 0; left > 0 && count < kMostSteps; ++count) {
      between_steps_();
      if (point_.rechart(may_pinch)) newton_.linearise(parameters_at(leg.at(left)));
      start_ = point_.x;
      start_at_ = point_.at;
      predict(leg, left, std::min(step, left) / 3);
      for (;;) {
        const double t = std::min(step, left);
        advance(t, t * t);
        // Near the end h is small, and a residual of that size would undo its steering.
        const double usual = std::min(kTolerance, kTolerance * (left - t) + 1e-10) / (caution_ * caution_);
        const double badness = newton_.correct(parameters_at(leg.at(left - t)), t == left ? last_tolerance : usual);
        step = std::min(1.5 / caution_, t * std::clamp(std::cbrt(0.3 / caution_ / (badness + 1e-9)), 0.3, 1.7));
        if (badness < 1) {
          left -= t;
          break;
        }
        if (!(step > kShortestStep)) {
          advance(0, 0);
          return left;
        }
      }
    }
    return left;
  }

  // The path is start + t velocity + t^2 bend. The bend comes from the residual at a short distance along the tangent.
  void predict(const Leg& leg, double left, double distance) {
    constexpr double kSmall = 1e-6;
    const Parameters here = parameters_at(leg.at(left)), near = parameters_at(leg.at(left - kSmall));
    const Logarithms<Pack>& logarithms = newton_.logarithms;
    for (size_t b = 0; b < rate_.size(); ++b) {
      const Pack of_g = Pack::all(kI * (near.g - here.g)) * logarithms.root(static_cast<int>(b));
      const Pack of_sites = logarithms.by_spread[b] * broadcast<Vector>(near.spread - here.spread);
      const Pack fall = of_g - of_sites - steering(near.h - here.h, logarithms.level[b]);
      rate_[b] = choose(logarithms.level[b] >= 0, fall * broadcast<Vector>(1 / kSmall), Pack{});
    }
    newton_.linear.solve(rate_.data(), velocity_.data());
    advance(distance, 0);
    newton_.evaluate(parameters_at(leg.at(left - distance)));
    bend_ = newton_.correction();
    for (Complex& entry : bend_) entry /= distance * distance;
  }

  void advance(double along_velocity, double along_bend) {
    for (int j = 0; j < n_; ++j) change_[j] = along_velocity * velocity_[j] + (along_bend ? along_bend * bend_[j] : 0);
    point_.x = start_;
    point_.at = start_at_;
    point_.move(change_);
  }

  const BetheEquations& equations_;
  RootNewton newton_;
  RoughPoint& point_;
  Takahashi takahashi_;
  Complex steer_;
  double caution_;
  std::function<void()> between_steps_;
  int n_;
  double unit_, longest_ = 1;
  std::vector<Stop> stops_;
  std::vector<Pack> rate_;
  Unknowns start_, velocity_, bend_, change_;
  Places<Complex> start_at_;
};

}  // namespace betheq
