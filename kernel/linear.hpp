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

  explicit Linear(int n) : n_(n), entries_(n * n), column_(n), row_scale_(n), pivots_(n) {}

  // entry(row, column) gives the matrix. weight[k] is the natural size of unknown k; rows are compared in those units.
  template <class Entry>
  void factor(Entry&& entry, const std::vector<Size>& weight) {
    for (int i = 0; i < n_; ++i) {
      Size size{};
      for (int k = 0; k < n_; ++k) {
        row(i)[k] = entry(i, k);
        size += magnitude(row(i)[k].value()) * weight[k];
      }
      row_scale_[i] = 1 / size;
    }
    for (int k = 0; k < n_; ++k) {
      T* c = column_.data();
      for (int i = 0; i < n_; ++i) c[i] = row(i)[k];
      for (int i = 1; i < n_; ++i) c[i] = row_times(c, i, 0, std::min(i, k));
      choose_pivot(k);
      exchange(entries_.data(), k, n_);
      exchange(c, k, 1);
      exchange(row_scale_.data(), k, 1);
      // Stored: -L below the diagonal, U above, and -1/U on it.
      c[k] = -reciprocal(c[k]);
      for (int i = k + 1; i < n_; ++i) c[i] = multiply(c[k], c[i]);
      for (int i = 0; i < n_; ++i) row(i)[k] = c[i];
    }
  }

  // Replaces b by the x with J x + b = 0.
  void cancel(T* b) const {
    for (int i = 0; i < n_; ++i) exchange(b, i, 1);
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

  T* row(int i) { return &entries_[i * n_]; }

  // v[i] + sum of entry(i, j) v[j] over first <= j < end
  [[gnu::flatten]] T row_times(const T* v, int i, int first, int end) const {
    if (first == end) return v[i];
    return T::sum([&](auto&& add) {
      add(v[i], one_);
      for (int j = first; j < end; ++j) add(entries_[i * n_ + j], v[j]);
    });
  }

  void choose_pivot(int k) {
    Pivot& pivot = pivots_[k];
    pivot.row = broadcast<Size>(k);
    Size best{};
    for (int i = k; i < n_; ++i) {
      const Size size = magnitude(column_[i].value()) * row_scale_[i];
      pivot.row = size > best ? broadcast<Size>(i) : pivot.row;
      best = size > best ? size : best;
    }
    pivot.count = 0;
    for (int lane = 0; lane < T::kLanes; ++lane) {
      const int choice = whole(pivot.row, lane);
      const auto end = pivot.choices.begin() + pivot.count;
      if (choice != k && std::find(pivot.choices.begin(), end, choice) == end) pivot.choices[pivot.count++] = choice;
    }
  }

  static int whole(const Vector& v, int lane) { return static_cast<int>(v[lane]); }
  static int whole(Scalar x, int) { return static_cast<int>(x); }

  // Exchanges row k of a matrix of this width with its pivot row.
  template <class Entry>
  void exchange(Entry* matrix, int k, int width) const {
    const Pivot& pivot = pivots_[k];
    for (int j = 0; j < pivot.count; ++j) {
      const auto chosen = pivot.row == broadcast<Size>(pivot.choices[j]);
      Entry *upper = matrix + k * width, *lower = matrix + pivot.choices[j] * width;
      for (int column = 0; column < width; ++column) {
        const Entry x = upper[column], y = lower[column];
        if constexpr (std::is_same_v<Entry, T>) {
          upper[column] = T::choose(chosen, y, x);
          lower[column] = T::choose(chosen, x, y);
        } else {
          upper[column] = chosen ? y : x;
          lower[column] = chosen ? x : y;
        }
      }
    }
  }

  int n_;
  T one_ = T::one();
  std::vector<T> entries_;  // by rows
  std::vector<T> column_;   // the one that is being factored
  std::vector<Size> row_scale_;
  std::vector<Pivot> pivots_;
};

}  // namespace betheq
