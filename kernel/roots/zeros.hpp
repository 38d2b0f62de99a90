// Decimal balls around all zeros of a polynomial whose coefficients are discs.
//
// With W_k = p(z_k)/(leading coefficient Prod_j (z_k - z_j)), the discs of radius n |W_k| around any distinct z_k hold
// all zeros, and disjoint ones hold one each (Braess and Hadeler). Multiple zeros and tight clusters are not proved.
#pragma once

#include "discs.hpp"

namespace betheq {

class ZeroFinder {
 public:
  std::vector<WideDisc> coefficients;  // lowest power first

  explicit ZeroFinder(int degree)
      : coefficients(degree + 1), n_(degree), rough_(degree), zeros_(degree), steps_(degree) {}

  // Writes the real and the imaginary part of each zero.
  bool find(int digits, int64_t* words, int width) {
    guess();
    for (int k = 0; k < n_; ++k) zeros_[k] = WideDisc::exactly(WideComplex::from(rough_[k]));
    const Scalar wanted = 0.1 * power_of(10, 1 - digits);
    Scalar previous = kInfinity;
    for (int iteration = 0; iteration < kPatience + digits; ++iteration) {
      const Scalar reach = weierstrass();
      if (reach < wanted) return is_proved_ && write(digits, words, width);
      if (iteration > kPatience && !(reach < previous / 2)) return false;
      previous = reach;
      for (int k = 0; k < n_; ++k)
        zeros_[k] = WideDisc::exactly((zeros_[k] - WideDisc::exactly(WideComplex::from(steps_[k].mid))).mid);
    }
    return false;
  }

 private:
  static constexpr int kMostGuesses = 200, kPatience = 12;

  // Aberth's method in doubles, from a circle whose radius is about that of the largest zero.
  void guess() {
    std::vector<Complex> monic;
    double radius = 1e-3;
    for (int k = 0; k < n_; ++k) {
      monic.emplace_back(quotient(coefficients[k].value, coefficients[n_].value));
      radius = std::max(radius, std::pow(std::norm(monic[k]), 0.5 / (n_ - k)));
    }
    for (int k = 0; k < n_; ++k) rough_[k] = std::polar(radius, 0.4 + 2 * kPi * k / n_);
    const auto reciprocal = [](Complex x) { return std::conj(x) * (1 / std::norm(x)); };
    for (int iteration = 0; iteration < kMostGuesses; ++iteration) {
      double largest = 0;
      for (Complex& z : rough_) {
        Complex value = 1, slope = 0, repulsion = 0;
        for (int k = n_ - 1; k >= 0; --k) {
          slope = slope * z + value;
          value = value * z + monic[k];
          if (&rough_[k] != &z) repulsion += reciprocal(z - rough_[k]);
        }
        const Complex step = value * reciprocal(slope - value * repulsion);
        z -= step;
        largest = std::max(largest, std::norm(step) / (1 + std::norm(z)));
      }
      if (largest < 1e-14) return;
    }
  }

  // Finds each W_k and n |W_k|. Gives the largest of those, relative to the smaller part of its zero.
  Scalar weierstrass() {
    Scalar largest = 0;
    is_proved_ = true;
    for (int k = 0; k < n_; ++k) {
      WideDisc value = coefficients[n_];
      for (int power = n_ - 1; power >= 0; --power) value = value * zeros_[k] + coefficients[power];
      LongComplex bottom = coefficients[n_].value;
      Scalar error = coefficients[n_].radius / least_of(bottom), nearest = kInfinity;  // relative
      for (int j = 0; j < n_; ++j) {
        if (j == k) continue;
        const LongComplex gap = zeros_[k].value - zeros_[j].value;
        bottom *= gap;
        error += 0x1p-47 * (zeros_[k].size() + zeros_[j].size()) / least_of(gap);
        nearest = std::min(nearest, least_of(gap));
      }
      steps_[k] = {quotient(value.value, bottom), 1.1 * n_ * value.most() / least_of(bottom)};
      is_proved_ &= error < 0x1p-5 && std::isfinite(size_of(bottom)) && steps_[k].radius < nearest / 4;
      const Scalar part = std::min(magnitude(zeros_[k].value.real()), magnitude(zeros_[k].value.imag()));
      largest = worst(steps_[k].radius / std::max<Scalar>(1, part / 10), largest);
    }
    return largest;
  }

  bool write(int digits, int64_t* words, int width) const {
    for (int k = 0; k < n_; ++k)
      if (!write_disc(WideDisc::around(zeros_[k].mid, steps_[k].radius), digits, words + 2 * k * width, width))
        return false;
    return true;
  }

  int n_;
  bool is_proved_ = false;
  std::vector<Complex> rough_;
  std::vector<WideDisc> zeros_;
  std::vector<LongDisc> steps_;  // W_k, and the radius around z_k
};

}  // namespace betheq
