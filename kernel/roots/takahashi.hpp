// The equations of Bethe and Takahashi for the centres x of exact strings of length n, with the terms in g and h:
//
//     n g x + sum_sites theta_{n,width}(x) - sum_strings Theta(x - x') = 2 pi I + n (angle - i h).
//
// Each term is a sum of theta_w(x) = 2 atan(2x/w). All sites stand at 0.
#pragma once

#include "equations.hpp"

namespace betheq {

struct StringLabel {
  double level, length, number;  // a length of 0 ends the list of a state
};

class Takahashi {
 public:
  std::vector<Complex> centres;

  explicit Takahashi(const BetheEquations& equations) : equations_(equations) {
    // On an open chain a root does not scatter on its own negative, which amounts to one more site.
    for (const Sites& sites : equations.sites) copies_ += sites.copies;
    copies_ += equations.is_open;
  }

  void solve(const std::vector<StringLabel>& strings, const Parameters& parameters) {
    centres.assign(strings.size(), 0);
    step_.resize(strings.size());
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      evaluate(strings, parameters);
      linear_.factor();
      linear_.solve(residual_.data(), step_.data());
      double size = 0;
      for (size_t s = 0; s < strings.size(); ++s)
        size = std::max(size, std::norm(step_[s]) / (0.25 + std::norm(centres[s])));
      const double damping = std::min(1.0, 0.5 / std::sqrt(size));
      for (size_t s = 0; s < strings.size(); ++s) centres[s] -= damping * step_[s];
      if (size < 1e-7) return;
    }
  }

  // Gives the strings the numbers with which `centres` solve the equations.
  void find_numbers(std::vector<StringLabel>& strings, const Parameters& parameters) {
    evaluate(strings, parameters);
    for (size_t s = 0; s < strings.size(); ++s)
      strings[s].number += std::round(entry(residual_.data(), s).real() / kPi) / 2;
  }

 private:
  static constexpr int kMostIterations = 100;

  struct Phase {
    Pack value, slope;
  };

  // What strings of these lengths at x feel of one at 0, on the same level (+Theta) or a neighbouring one (-theta).
  static Phase phase(Pack x, Vector lengths, double other_length, Vector level_distance) {
    const Vector terms = smaller(lengths, broadcast<Vector>(other_length)), one = broadcast<Vector>(1);
    const Mask is_same = level_distance == 0, is_next = level_distance == 1;
    Phase total;
    for (double l = 0; l <= other_length; ++l) {
      const Vector width = magnitude(lengths - other_length) + 2 * l + (is_same ? Vector{} : one);
      Vector weight = (is_same & (l <= terms)) ? (l == 0 ? one : l == terms ? one : 2 * one) : Vector{};
      weight = (is_next & (l < terms)) ? -one : width == 0 ? Vector{} : weight;
      if (std::none_of(&weight[0], &weight[0] + kVectorLanes, [](double w) { return w != 0; })) continue;
      const Vector w = larger(width, one);
      const Pack top{w - 2 * x.im, 2 * x.re}, reciprocal = inverse(top * Pack{w + 2 * x.im, -2 * x.re});
      const Pack logarithm = log(top * top * reciprocal);
      total.value = total.value + Pack{logarithm.im, -logarithm.re} * weight;
      total.slope = total.slope + reciprocal * (4 * w * weight);
    }
    return total;
  }

  void evaluate(const std::vector<StringLabel>& strings, const Parameters& parameters) {
    const int count = static_cast<int>(strings.size());
    Matrix<Pack>& jacobian = linear_.matrix;
    jacobian.resize(count);
    residual_.resize(jacobian.blocks);
    for (int b = 0; b < jacobian.blocks; ++b) {
      Pack x;
      Vector lengths{}, numbers{}, levels = broadcast<Vector>(-9);
      const int first = b * kVectorLanes, lanes = std::min(kVectorLanes, count - first);
      for (int lane = 0; lane < lanes; ++lane) {
        set_entry(&x, lane, centres[first + lane]);
        lengths[lane] = strings[first + lane].length;
        numbers[lane] = strings[first + lane].number;
        levels[lane] = strings[first + lane].level;
      }
      const Phase sites = phase(x, lengths, equations_.width, levels + 1);
      const Pack angle = choose(levels == 0, Pack::all(equations_.angle), Pack{});
      const Pack drive = Pack::all(parameters.g) * x + Pack::all(kI) * steering(parameters.h, levels) - angle;
      Pack value = drive * lengths - sites.value * broadcast<Vector>(copies_) - Pack{2 * kPi * numbers, Vector{}};
      Pack slope = Pack::all(parameters.g) * lengths - sites.slope * broadcast<Vector>(copies_);
      for (int t = 0; t < count; ++t) {
        const Vector distance = magnitude(levels - strings[t].level);
        const Pack other = Pack::all(centres[t]);
        const Phase direct = phase(x - other, lengths, strings[t].length, distance);
        const Phase image = equations_.is_open ? phase(x + other, lengths, strings[t].length, distance) : Phase{};
        value = value - direct.value - image.value;
        slope = slope - direct.slope - image.slope;
        jacobian.column(t)[b] = direct.slope - image.slope;
      }
      residual_[b] = value;
      for (int s = first; s < first + lanes; ++s)
        set_entry(jacobian.column(s), s, entry(jacobian.column(s), s) + entry(&slope, s - first));
    }
  }

  const BetheEquations& equations_;
  double copies_ = 0;
  Elimination linear_;
  std::vector<Pack> residual_;
  Unknowns step_;
};

}  // namespace betheq
