// The Krawczyk test: T(x) = x - Y F(x) on a box, with a proved bound on its Lipschitz constant there.
// The norm is max |v_k|/w_k, and Y is a rough inverse of the Jacobian. Any Y and any w > 0 will do.
#pragma once

#include "newton.hpp"

namespace betheq {

template <class T>
class Contraction {
 public:
  using Size = typename T::Size;

  explicit Contraction(const Circuit& system)
      : n_(static_cast<int>(system.outputs.size())), box_(system), minus_inverse_(n_ * n_) {}

  Ball<T>& box(int k) { return box_.input(k); }

  // An upper bound on |1 - Y J| over the box; NaN or infinity proves nothing. Uses the weights of `newton`,
  // and overwrites its factors.
  Size lipschitz(Newton<T>& newton) {
    box_.find_outputs();
    box_.find_derivatives();
    invert(newton);
    const Ball<T> one = Ball<T>::around(T::one(), Size{});
    Size bound{};
    for (int i = 0; i < n_; ++i) {
      Size row{};
      for (int j = 0; j < n_; ++j) {
        const Ball<T> entry = Ball<T>::sum([&](auto&& add) {
          if (i == j) add(one, one);
          for (int k = 0; k < n_; ++k) add(minus_inverse_[i * n_ + k], box_.derivative(k, j));
        });
        row += entry.upper * newton.weight[j];
      }
      bound = worst(bound, row / newton.weight[i]);
    }
    return bound * kUpwards;
  }

  // Entry i of -Y f.
  Ball<T> step(int i, const std::vector<Ball<T>>& f) const {
    return Ball<T>::sum([&](auto&& add) {
      for (int k = 0; k < n_; ++k) add(minus_inverse_[i * n_ + k], f[k]);
    });
  }

 private:
  void invert(Newton<T>& newton) {
    newton.linear.factor([&](int row, int column) -> const T& { return box_.derivative(row, column).mid; }, newton.weight);
    for (int j = 0; j < n_; ++j) {
      std::fill(newton.change.begin(), newton.change.end(), T{});
      newton.change[j] = T::one();
      newton.linear.cancel(newton.change.data());
      for (int i = 0; i < n_; ++i) minus_inverse_[i * n_ + j] = Ball<T>::around(newton.change[i], Size{});
    }
  }

  int n_;
  Evaluation<Ball<T>> box_;
  std::vector<Ball<T>> minus_inverse_;  // by rows
};

}  // namespace betheq
