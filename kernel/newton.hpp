// The pieces of Newton's method on a square circuit. They prove nothing.
#pragma once

#include "circuit.hpp"
#include "linear.hpp"

namespace betheq {

template <class T>
class Newton {
 public:
  using Size = typename T::Size;

  const int n;
  Evaluation<T> at;          // its first n inputs are the unknowns
  Linear<T> linear;          // the factors of the Jacobian
  std::vector<T> change;     // the last correction
  std::vector<Size> weight;  // the natural size of each unknown

  explicit Newton(const Circuit& system)
      : n(static_cast<int>(system.outputs.size())), at(system), linear(n), change(n), weight(n) {}

  // Finds the correction at the current point, and gives its size.
  Size correction() {
    at.find_outputs();
    at.find_derivatives();
    linear.factor([&](int row, int column) -> const T& { return at.derivative(row, column); }, weight);
    return cancel_outputs();
  }

  // The same with the Jacobian of an earlier point, which is far cheaper.
  Size chord_correction() {
    at.find_outputs();
    return cancel_outputs();
  }

  // Replaces a residual in `change` by its correction, and gives the size of that in units of the weights.
  Size cancel() {
    linear.cancel(change.data());
    Size size{};
    for (int k = 0; k < n; ++k) size = worst(size, magnitude(change[k].value()) / weight[k]);
    return size;
  }

  // In the lanes where `on` is 1.
  void apply(Size on) {
    for (int k = 0; k < n; ++k) at.input(k) = T::choose(on > 0, plus(at.input(k), change[k]), at.input(k));
  }

 private:
  Size cancel_outputs() {
    for (int k = 0; k < n; ++k) change[k] = at.output(k);
    return cancel();
  }
};

}  // namespace betheq
