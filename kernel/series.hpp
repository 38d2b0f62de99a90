// The solution of F(z, tau) = 0 as a power series in the step of tau. It proves nothing.
#pragma once

#include "newton.hpp"

namespace betheq {

template <class T>
class Series {
 public:
  using Size = typename T::Size;

  Series(const Circuit& system, int order)
      : system_(system), order_(order), terms_(system.feeds.size() * (order + 1)), known_(system.feeds.size()),
        last_sizes_(2) {
    of(system.inputs[system.outputs.size()])[1] = one_;
  }

  const T& coefficient(int unknown, int power) const { return terms_[system_.inputs[unknown] * (order_ + 1) + power]; }

  // The size of the coefficients of the last power, and for below = 1 of the one before.
  Size last_size(int below) const { return last_sizes_[below]; }

  // Around the point at which `newton` has its nodes and its factors. Order m of F is J z_m plus terms of
  // lower order, so each order costs one back-substitution.
  void expand(Newton<T>& newton) {
    for (size_t node = 0; node < system_.feeds.size(); ++node) of(node)[0] = newton.at.node(node);
    for (int m = 1; m <= order_; ++m) {
      for (int k = 0; k < newton.n; ++k) of(system_.inputs[k])[m] = T{};
      for (const Circuit::Sum& sum : system_.sums) {
        known_[sum.node] = inner_products(sum, m);
        of(sum.node)[m] = with_outer_products(sum, m);
      }
      for (int k = 0; k < newton.n; ++k) newton.change[k] = of(system_.outputs[k])[m];
      const Size size = newton.cancel();
      for (int k = 0; k < newton.n; ++k) of(system_.inputs[k])[m] = newton.change[k];
      if (m >= order_ - 1) last_sizes_[order_ - m] = size;
      if (m == order_) break;
      for (const Circuit::Sum& sum : system_.sums)
        if (system_.feeds[sum.node]) of(sum.node)[m] = with_outer_products(sum, m);
    }
  }

 private:
  T* of(size_t node) { return &terms_[node * (order_ + 1)]; }

  // The part of order m that does not depend on z_m.
  [[gnu::flatten]] T inner_products(const Circuit::Sum& sum, int m) {
    if (sum.bilinear == sum.end || m == 1) return T{};
    return T::sum([&](auto&& add) {
      for (int t = sum.bilinear; t < sum.end; ++t) {
        const T *x = of(system_.terms[t].x), *y = of(system_.terms[t].y);
        for (int p = 1; p < m; ++p) add(x[p], y[m - p]);
      }
    });
  }

  [[gnu::flatten]] T with_outer_products(const Circuit::Sum& sum, int m) {
    return T::sum([&](auto&& add) {
      for (int t = sum.first; t < sum.bilinear; ++t) add(of(system_.terms[t].x)[0], of(system_.terms[t].y)[m]);
      if (sum.bilinear == sum.end) return;
      add(known_[sum.node], one_);
      for (int t = sum.bilinear; t < sum.end; ++t) {
        const T *x = of(system_.terms[t].x), *y = of(system_.terms[t].y);
        add(x[0], y[m]);
        add(x[m], y[0]);
      }
    });
  }

  const Circuit& system_;
  int order_;
  T one_ = T::one();
  std::vector<T> terms_;  // by node, then by power
  std::vector<T> known_;
  std::vector<Size> last_sizes_;
};

}  // namespace betheq
