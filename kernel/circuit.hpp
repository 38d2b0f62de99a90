// A map as data. Each node is a constant, an input, or a sum of products of two earlier nodes. In a map that is
// not differentiated, it may also be 1/sqrt of such a sum.
#pragma once

#include <stdexcept>
#include <vector>

#include "ball.hpp"

namespace betheq {

class Circuit {
 public:
  static constexpr int kZero = 0, kOne = 1;  // the first two constants

  struct Term {
    int x, y;
  };
  // terms[first, bilinear) have an x that stays put along a path; in terms[bilinear, end) both factors move.
  struct Sum {
    int node, first, bilinear, end;
    bool is_inverse_root;
  };

  std::vector<Ball<Wide>> constants;  // the first nodes
  std::vector<int> inputs, outputs;
  std::vector<Term> terms;
  std::vector<Sum> fixed_sums;  // those that depend on no input
  std::vector<Sum> sums;
  std::vector<Sum> derivative_sums;
  std::vector<int> jacobian;  // by columns; empty until `differentiate`
  std::vector<char> feeds;    // whether a node is a factor in `sums`

  // The last `parameters` inputs stay put during each step along a path.
  Circuit(std::vector<Ball<Wide>> values, int input_count, int parameters)
      : constants(std::move(values)), kinds_(constants.size(), kFixed) {
    for (int k = 0; k < input_count; ++k) {
      inputs.push_back(size());
      kinds_.push_back(k < input_count - parameters ? kMoving : kParameter);
    }
  }

  int size() const { return static_cast<int>(kinds_.size()); }

  void append(const std::vector<Term>& products, bool is_inverse_root) {
    for (const Term& term : products) check(term.x), check(term.y);
    append_to(sums, products, is_inverse_root);
  }

  void finish(std::vector<int> results) {
    for (int node : results) check(node);
    outputs = std::move(results);
    feeds.assign(size(), false);
    for (const Term& term : terms) feeds[term.x] = feeds[term.y] = true;
  }

  // Appends the derivatives of the outputs by as many inputs: the product rule, without the terms that vanish.
  void differentiate() {
    if (outputs.size() > inputs.size()) throw std::invalid_argument("more equations than unknowns");
    std::vector<int> derivative;
    std::vector<Term> products;
    for (size_t column = 0; column < outputs.size(); ++column) {
      derivative.assign(feeds.size(), kZero);
      derivative[inputs[column]] = kOne;
      for (const Sum& sum : sums) {
        products.clear();
        for (int t = sum.first; t < sum.end; ++t) {
          const Term term = terms[t];
          if (derivative[term.x] != kZero) products.push_back({derivative[term.x], term.y});
          if (derivative[term.y] != kZero) products.push_back({derivative[term.y], term.x});
        }
        if (products.empty()) continue;
        if (sum.is_inverse_root) throw std::invalid_argument("a system must be polynomial");
        if (products.size() == 1 && products[0].x == kOne) derivative[sum.node] = products[0].y;
        else if (products.size() == 1 && products[0].y == kOne) derivative[sum.node] = products[0].x;
        else derivative[sum.node] = append_to(derivative_sums, products, false);
      }
      for (int output : outputs) jacobian.push_back(derivative[output]);
    }
  }

 private:
  enum Kind : char { kFixed, kParameter, kMoving };

  void check(int node) const {
    if (node < 0 || node >= size()) throw std::invalid_argument("a node is used before it exists");
  }

  int append_to(std::vector<Sum>& list, const std::vector<Term>& products, bool is_inverse_root) {
    Sum sum{size(), static_cast<int>(terms.size()), 0, 0, is_inverse_root};
    Kind kind = kFixed;
    for (const Term& term : products) {
      kind = std::max({kind, kinds_[term.x], kinds_[term.y]});
      if (kinds_[term.x] != kMoving) terms.push_back(term);
      else if (kinds_[term.y] != kMoving) terms.push_back({term.y, term.x});
    }
    sum.bilinear = static_cast<int>(terms.size());
    for (const Term& term : products)
      if (kinds_[term.x] == kMoving && kinds_[term.y] == kMoving) terms.push_back(term);
    sum.end = static_cast<int>(terms.size());
    (kind == kFixed ? fixed_sums : list).push_back(sum);
    kinds_.push_back(kind);
    return sum.node;
  }

  std::vector<Kind> kinds_;  // what each node depends on
};

template <class T>
void load(T& target, const Ball<Wide>& constant) {
  target = T::in_all_lanes(constant.mid);
}

template <class T>
void load(Ball<T>& target, const Ball<Wide>& constant) {
  for (int lane = 0; lane < T::kLanes; ++lane) target.set_lane(lane, constant.mid, constant.radius);
}

inline void load(Ball<Wide>& target, const Ball<Wide>& constant) { target = constant; }

// The nodes of a circuit, in numbers or in balls.
template <class T>
class Evaluation {
 public:
  explicit Evaluation(const Circuit& circuit) : circuit_(circuit), nodes_(circuit.size()) {
    for (size_t k = 0; k < circuit.constants.size(); ++k) load(nodes_[k], circuit.constants[k]);
    run(circuit.fixed_sums);
  }

  T& input(int k) { return nodes_[circuit_.inputs[k]]; }
  const T& node(int index) const { return nodes_[index]; }
  const T& output(int k) const { return nodes_[circuit_.outputs[k]]; }
  const T& derivative(int row, int column) const {
    return nodes_[circuit_.jacobian[column * circuit_.outputs.size() + row]];
  }

  void find_outputs() { run(circuit_.sums); }
  void find_derivatives() { run(circuit_.derivative_sums); }  // after find_outputs

 private:
  [[gnu::flatten]] void run(const std::vector<Circuit::Sum>& sums) {
    T* const nodes = nodes_.data();
    const Circuit::Term* const terms = circuit_.terms.data();
    for (const Circuit::Sum& sum : sums) {
      nodes[sum.node] = T::sum([&](auto&& add) {
        for (int t = sum.first; t < sum.end; ++t) add(nodes[terms[t].x], nodes[terms[t].y]);
      });
      if (sum.is_inverse_root) take_inverse_root(nodes[sum.node]);
    }
  }

  [[gnu::noinline]] static void take_inverse_root(T& x) { x = inverse_root(x); }

  const Circuit& circuit_;
  std::vector<T> nodes_;
};

}  // namespace betheq
