// What follows from sums of products, for either kind of number.
#pragma once

#include "doubles.hpp"
#include "wide.hpp"

namespace betheq {

template <class T>
T multiply(const T& x, const T& y) {
  return T::sum([&](auto&& add) { add(x, y); });
}

// x y + z
template <class T>
T multiply_add(const T& x, const T& y, const T& z) {
  const T& one = T::one();
  return T::sum([&](auto&& add) {
    add(z, one);
    add(x, y);
  });
}

template <class T>
T plus(const T& x, const T& y) {
  const T& one = T::one();
  return multiply_add(x, one, y);
}

// Newton: y += y (1 - x y) doubles the number of right bits.
template <class T>
T reciprocal(const T& x) {
  const T& one = T::one();
  T y = x.rough_reciprocal();
  for (int bits = 53; bits < T::bits(); bits *= 2) y = multiply_add(y, multiply_add(-x, y, one), y);
  return y;
}

// 1/sqrt(x) for x > 0, by Newton's method: y += y (1 - x y^2)/2.
template <class T>
T inverse_root(const T& x) {
  const T& one = T::one();
  const T half = T::from(broadcast<typename T::Size>(0.5));
  T y = T::from(1 / square_root(x.value()));
  for (int bits = 50; bits < T::bits() - 3; bits *= 2)
    y = multiply_add(multiply(y, half), multiply_add(-x, multiply(y, y), one), y);
  return y;
}

}  // namespace betheq
