// A polynomial map as data. Each node is a constant, an input, or a sum of products of two earlier nodes.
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
  // terms[first, bilinear) have an x that depends on no input; in terms[bilinear, end) both factors do.
  struct Sum {
    int node, first, bilinear, end;
  };

  std::vector<Ball<Wide>> constants;  // the first nodes
  std::vector<int> inputs, outputs;
  std::vector<Term> terms;
  std::vector<Sum> fixed_sums;  // those that depend on no input
  std::vector<Sum> sums;
  std::vector<Sum> derivative_sums;
  std::vector<int> jacobian;  // by columns; empty until `differentiate`
  std::vector<char> feeds;    // whether a node is a factor in `sums`

  Circuit(std::vector<Ball<Wide>> values, int input_count) : constants(std::move(values)), moves_(constants.size()) {
    for (int k = 0; k < input_count; ++k) {
      inputs.push_back(size());
      moves_.push_back(true);
    }
  }

  int size() const { return static_cast<int>(moves_.size()); }

  void append(const std::vector<Term>& products) {
    for (const Term& term : products) check(term.x), check(term.y);
    append_to(sums, products);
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
        if (products.size() == 1 && products[0].x == kOne) derivative[sum.node] = products[0].y;
        else if (products.size() == 1 && products[0].y == kOne) derivative[sum.node] = products[0].x;
        else derivative[sum.node] = append_to(derivative_sums, products);
      }
      for (int output : outputs) jacobian.push_back(derivative[output]);
    }
  }

 private:
  void check(int node) const {
    if (node < 0 || node >= size()) throw std::invalid_argument("a node is used before it exists");
  }

  int append_to(std::vector<Sum>& list, const std::vector<Term>& products) {
    Sum sum{size(), static_cast<int>(terms.size()), 0, 0};
    bool moves = false;
    for (const Term& term : products) {
      moves |= moves_[term.x] || moves_[term.y];
      if (!moves_[term.x]) terms.push_back(term);
      else if (!moves_[term.y]) terms.push_back({term.y, term.x});
    }
    sum.bilinear = static_cast<int>(terms.size());
    for (const Term& term : products)
      if (moves_[term.x] && moves_[term.y]) terms.push_back(term);
    sum.end = static_cast<int>(terms.size());
    (moves ? list : fixed_sums).push_back(sum);
    moves_.push_back(moves);
    return sum.node;
  }

  std::vector<char> moves_;  // whether a node depends on an input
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
    for (const Circuit::Sum& sum : sums)
      nodes[sum.node] = T::sum([&](auto&& add) {
        for (int t = sum.first; t < sum.end; ++t) add(nodes[terms[t].x], nodes[terms[t].y]);
      });
  }

  const Circuit& circuit_;
  std::vector<T> nodes_;
};

}  // namespace betheq
