// LU factorisation with a pivot order of its own in each lane. It proves nothing.
#pragma once

#include <array>
#include <vector>

#include "arithmetic.hpp"

namespace betheq {

template <class T>
class Linear {
 public:
  using Size = typename T::Size;

  explicit Linear(int n) : n_(n), entries_(n * n), row_scale_(n), pivots_(n) {}

  // entry(row, column) gives the matrix. weight[k] is the natural size of unknown k; rows are compared in those units.
  template <class Entry>
  void factor(Entry&& entry, const std::vector<Size>& weight) {
    for (int i = 0; i < n_; ++i) {
      Size size{};
      for (int k = 0; k < n_; ++k) {
        column(k)[i] = entry(i, k);
        size += magnitude(column(k)[i].value()) * weight[k];
      }
      row_scale_[i] = 1 / size;
    }
    for (int k = 0; k < n_; ++k) {
      T* c = column(k);
      for (int i = 0; i < k; ++i) exchange(c, i);
      for (int i = 1; i < n_; ++i) c[i] = row_times(c, i, 0, std::min(i, k));
      choose_pivot(k);
      for (int j = 0; j <= k; ++j) exchange(column(j), k);
      exchange(row_scale_.data(), k);
      // Stored: -L below the diagonal, U above, and -1/U on it.
      c[k] = -reciprocal(c[k]);
      for (int i = k + 1; i < n_; ++i) c[i] = multiply(c[k], c[i]);
    }
  }

  // Replaces b by the x with J x + b = 0.
  void cancel(T* b) const {
    for (int i = 0; i < n_; ++i) exchange(b, i);
    for (int i = 1; i < n_; ++i) b[i] = row_times(b, i, 0, i);
    for (int i = n_ - 1; i >= 0; --i) b[i] = multiply(row_times(b, i, i + 1, n_), entries_[i * n_ + i]);
  }

 private:
  // The row that each lane chose. Lanes with the same choice are exchanged together.
  struct Pivot {
    Size row;
    std::array<int, T::kLanes> choices;
    int count;
  };

  T* column(int k) { return &entries_[k * n_]; }

  // v[i] + sum of entry(i, j) v[j] over first <= j < end
  T row_times(const T* v, int i, int first, int end) const {
    if (first == end) return v[i];
    return T::sum([&](auto&& add) {
      add(v[i], one_);
      for (int j = first; j < end; ++j) add(entries_[j * n_ + i], v[j]);
    });
  }

  void choose_pivot(int k) {
    Pivot& pivot = pivots_[k];
    pivot.row = broadcast<Size>(k);
    Size best{};
    for (int i = k; i < n_; ++i) {
      const Size size = magnitude(column(k)[i].value()) * row_scale_[i];
      pivot.row = size > best ? broadcast<Size>(i) : pivot.row;
      best = size > best ? size : best;
    }
    pivot.count = 0;
    for (int lane = 0; lane < T::kLanes; ++lane) {
      const int row = whole(pivot.row, lane);
      const auto end = pivot.choices.begin() + pivot.count;
      if (row != k && std::find(pivot.choices.begin(), end, row) == end) pivot.choices[pivot.count++] = row;
    }
  }

  static int whole(const Vector& v, int lane) { return static_cast<int>(v[lane]); }
  static int whole(Scalar x, int) { return static_cast<int>(x); }

  template <class Entry>
  void exchange(Entry* c, int k) const {
    const Pivot& pivot = pivots_[k];
    for (int j = 0; j < pivot.count; ++j) {
      const int row = pivot.choices[j];
      const auto chosen = pivot.row == broadcast<Size>(row);
      const Entry upper = c[k], lower = c[row];
      if constexpr (std::is_same_v<Entry, T>) {
        c[k] = T::choose(chosen, lower, upper);
        c[row] = T::choose(chosen, upper, lower);
      } else {
        c[k] = chosen ? lower : upper;
        c[row] = chosen ? upper : lower;
      }
    }
  }

  int n_;
  T one_ = T::one();
  std::vector<T> entries_;  // by columns
  std::vector<Size> row_scale_;
  std::vector<Pivot> pivots_;
};

}  // namespace betheq
