// Numbers with a proved bound on their error. docs/methods.md derives it.
#pragma once

#include <type_traits>

#include "arithmetic.hpp"

namespace betheq {

// Sizes are rounded to nearest. This factor makes an upper bound of the result of up to 2^30 operations
// on positive numbers, and covers the errors of value() and power_of.
constexpr double kUpwards = 1 + 0x1p-20;

// Added to every radius. It is far larger than all errors from underflow.
template <class Size>
Size least_radius() {
  if constexpr (std::is_same_v<Size, Scalar> && std::numeric_limits<Scalar>::min_exponent < -16000) {
    static const Scalar least = std::ldexp(Scalar{1}, -7000);
    return least;
  }
  return broadcast<Size>(0x1p-400);
}

template <class T>
struct Ball {
  using Size = typename T::Size;

  T mid;
  Size radius{};
  Size upper{};  // at least |mid| + radius

  static Ball around(const T& mid, Size radius) {
    const Size bound = radius * kUpwards + least_radius<Size>();
    return {mid, bound, (magnitude(mid.value()) + bound) * kUpwards};
  }

  // |x y - x.mid y.mid| <= x.upper y.radius + x.radius y.upper
  template <class Visit>
  static Ball sum(Visit&& visit) {
    Size spread{}, mass{};
    int count = 0;
    const T mid = T::sum([&](auto&& add) {
      visit([&](const Ball& x, const Ball& y) {
        add(x.mid, y.mid);
        spread += x.upper * y.radius + x.radius * y.upper;
        mass += x.upper * y.upper;
        ++count;
      });
    });
    return around(mid, spread + T::rounding(count) * mass);
  }

  void set_lane(int lane, const Wide& centre, Scalar reach) {
    const Scalar size = magnitude(centre.value());
    const Scalar bound = (reach + T::kLaneRounding * size) * kUpwards + get(least_radius<Size>(), 0);
    mid.set_lane(lane, centre);
    put(radius, lane, bound * kUpwards);
    put(upper, lane, (size + 2 * bound) * kUpwards);
  }
};

// For any y > 0 and e = 1 - x y^2 with |e| <= 1/2, 1/sqrt(x) = y (1 - e)^(-1/2) lies within y |e| of y.
template <class T>
Ball<T> inverse_root(const Ball<T>& x) {
  using Size = typename T::Size;
  const Ball<T> y = Ball<T>::around(inverse_root(x.mid), Size{}), minus_y = Ball<T>::around(-y.mid, Size{});
  const Ball<T> one = Ball<T>::around(T::one(), Size{});
  const Ball<T> product = Ball<T>::sum([&](auto&& add) { add(x, y); });
  const Ball<T> e = Ball<T>::sum([&](auto&& add) {
    add(one, one);
    add(product, minus_y);
  });
  const Size unbounded = broadcast<Size>(INFINITY);
  const Size reach = e.upper < 0.5 ? y.upper * e.upper : unbounded;
  return Ball<T>::around(y.mid, y.mid.value() > 0 ? reach : unbounded);
}

}  // namespace betheq
