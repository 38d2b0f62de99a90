// What the two parts of the Python binding share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "proof.hpp"

namespace nb = nanobind;

// Python may load several builds, and tells their classes apart by name.
namespace KERNEL_NAME {
struct Compiled {
  betheq::Circuit circuit;
};
}  // namespace KERNEL_NAME

namespace betheq {

using KERNEL_NAME::Compiled;

template <class Entry, int Axes>
using Array = nb::ndarray<Entry, nb::ndim<Axes>, nb::c_contig, nb::device::cpu>;
using Words = Array<int64_t, 3>;  // rows of numbers, each of several words
using GivenWords = Array<const int64_t, 3>;

inline void require(bool condition, const char* fault) {
  if (!condition) throw std::invalid_argument(fault);
}

// Asks the arithmetic itself, because a library may have changed the mode of the vector unit alone.
inline bool rounds_to_nearest() {
  volatile double one = 1, small = 0x1p-60;
  return one + small == one && one - small == one;
}

template <class Word>
DecimalRows<Word> rows_of(const Array<Word, 3>& array) {
  return {array.data(), static_cast<int>(array.shape(1)), static_cast<int>(array.shape(2))};
}

// One leg of a long chain can take minutes, so Python gets to see Ctrl-C on the way.
class SignalWatch {
 public:
  void operator()() {
    if (Clock::now() - last_ < std::chrono::milliseconds(200)) return;
    const nb::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    last_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_ = Clock::now();
};

void bind_roots(nb::module_& module);

}  // namespace betheq
