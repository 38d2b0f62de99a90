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

}  // namespace betheq
