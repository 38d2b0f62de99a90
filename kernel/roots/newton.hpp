// Newton's method on the Bethe equations in doubles. It proves nothing.
#pragma once

#include "equations.hpp"

namespace betheq {

class RootNewton {
 public:
  RoughPoint point;
  Logarithms<Pack> logarithms;
  Elimination linear;  // the Jacobian of the last `linearise`, factored

  explicit RootNewton(const BetheEquations& equations)
      : point(equations), logarithms(equations), n_(equations.size()), sums_(n_), change_(n_), influence_(n_) {
    linear.matrix.resize(n_);
    for (const Sites& sites : equations.sites) logarithms.centres.push_back(Pack::all(sites.centre));
  }

  // Finds the residual at the point, and with `linearise` also the Jacobian.
  void evaluate(const Parameters& parameters, Matrix<Pack>* jacobian = nullptr) {
    logarithms.use(point.chart);
    for (int j = 0; j < n_; ++j) {
      set_entry(logarithms.offset.data(), j, point.at.offset[j]);
      set_entry(logarithms.deviation.data(), j, point.at.deviation[j]);
    }
    logarithms.by_z = Pack::all(point.at.by_z);
    logarithms.by_square = Pack::all(point.at.by_square);
    logarithms.evaluate(parameters, jacobian);
    reduce_residual();
  }

  void linearise(const Parameters& parameters) {
    evaluate(parameters, &linear.matrix);
    measure_influences();
    logarithms.add_links(linear.matrix);
    linear.factor();
  }

  // The change of the unknowns that cancels the residual, which is spoilt.
  const Unknowns& correction() {
    linear.solve(logarithms.residual.data(), change_.data());
    for (Complex& entry : change_) entry = -entry;
    return change_;
  }

  // Solves the equations of the links whose deviations are below this size, as if they moved no root.
  void settle_links(const Parameters& parameters, double below) {
    evaluate(parameters);
    for (int j = 0; j < n_; ++j)
      if (point.chart.slots[j].is_linked && std::norm(point.at.deviation[j]) < below * below) point.x[j] -= sums_[j];
    point.place();
  }

  // Corrects the point. The result is below 1 if the point was close and the error is now below the tolerance.
  double correct(const Parameters& parameters, double tolerance) {
    guess_ = point.at.offset;
    double badness = 0, previous = INFINITY;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      linearise(parameters);
      const double phase = weighted_residual();
      if (iteration == 0) badness = phase / kLargestPhase;
      if (!(badness < 1)) return std::isfinite(badness) ? badness : kFailure;
      before_ = point.at.offset;
      point.move(correction());
      badness = worst(badness, distance_from(guess_));
      const double error = worst(phase, 0.1 * distance_from(before_));
      if (error < tolerance) return badness;
      if (!(error < previous / 2)) break;
      previous = error;
    }
    return badness > kFailure && std::isfinite(badness) ? badness : kFailure;
  }

  // Starts from roots of the chain, which add_string has put into the point one by one, with errors up to `noise`.
  bool adopt(double noise) {
    point.place();
    if (point.rechart(true, noise)) {
      settle_links({}, 100 * noise);
      if (point.chart.pinch != kNone) settle_links({}, 100 * noise);
    }
    return correct({}, 1e-9) < 1;
  }

 private:
  static constexpr int kMostIterations = 7;
  static constexpr double kLargestPhase = 0.6, kFailure = 2;

  // The sum of the equations from the top of a string to a link holds only that link's w. It is reduced modulo 2 pi i.
  void reduce_residual() {
    Pack* const residual = logarithms.residual.data();
    for (const auto [first, last, anchor] : point.chart.strings) {
      Complex sum = 0, previous = 0;
      for (int j = first; j <= last; ++j) {
        sum += entry(residual, j);
        sums_[j] = j < last ? sum + point.x[j] : sum;
        sums_[j] -= Complex(0, 2 * kPi * std::nearbyint(sums_[j].imag() * (0.5 / kPi)));
        set_entry(residual, j, sums_[j] - previous);
        previous = sums_[j];
      }
    }
  }

  // The square of how much a link acts on the other equations.
  void measure_influences() {
    for (int j = 0; j < n_; ++j) {
      if (!point.chart.slots[j].is_linked) continue;
      Vector sizes{};
      for (int b = 0; b < linear.matrix.blocks; ++b) sizes = larger(sizes, linear.matrix.column(j)[b].norm());
      influence_[j] = 9 * std::norm(point.at.deviation[j]);
      for (int lane = 0; lane < kVectorLanes; ++lane) influence_[j] = std::max(influence_[j], sizes[lane]);
    }
  }

  // In radians. The residual of a link counts only as far as the corrected link will act on the others.
  double weighted_residual() const {
    double largest = 0;
    for (int j = 0; j < n_; ++j) {
      double size = std::norm(sums_[j]);
      if (point.chart.slots[j].is_linked && size > largest) {
        const double growth = std::exp(std::clamp(-2 * sums_[j].real(), 0.0, 600.0));
        size *= std::min(1.0, influence_[j] * growth);
      }
      largest = worst(size, largest);
    }
    return std::sqrt(largest);
  }

  // In units of what one step may correct. Solutions with equal roots are spurious, so a gap may not change by much.
  double distance_from(const std::vector<Complex>& earlier) const {
    double largest = 0;
    for (int j = 0; j < n_; ++j) {
      const double gap = entry(logarithms.gap.data(), j);
      const double reach = std::min(0.01 + 0.0025 * std::norm(earlier[j]), 0.02 * gap * gap);
      largest = worst(std::norm(point.at.offset[j] - earlier[j]) / reach, largest);
    }
    return std::sqrt(largest);
  }

  int n_;
  Unknowns sums_, change_;
  std::vector<double> influence_;
  std::vector<Complex> guess_, before_;
};

}  // namespace betheq
