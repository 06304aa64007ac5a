// Takes what a compiler::Reading asks for from nodes whose text is still to come, for nested nodes at once.
//
//   contains(., 'xy') on <a>x<a>y</a></a>     one search serves both; the match starts before the inner <a>
//
// Only Take::text and number_or_text keep text. A piece costs a constant amount, amortised, however many
// nodes are open.
#pragma once

#include <string>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "runtime/context/budget.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/context/message.hpp"
#include "runtime/values/number.hpp"
#include "runtime/values/strings.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class ValueReader {
 public:
  class Listener {
   public:
    // Called once for each open node, as soon as its value is known. The outermost node has index 0.
    virtual void value_read(std::size_t index, Value&& value) = 0;

   protected:
    ~Listener() = default;
  };

  // `holder` is what the error calls the reader if it would hold too much.
  ValueReader(const compiler::Reading& reading, Listener& listener, EvaluationContext& rules, Budget& budget,
              std::string_view holder);

  // Whether read() can answer at the node's start.
  [[nodiscard]] bool is_immediate(const Message& message) const {
    return take_ < Take::text || message.has_value();
  }
  Value read(const Message& message);
  // The value for a node with this text. For no node at all it is that of "".
  Value read(std::string_view text);

  // The same for a reading that gives a verdict.
  bool test(std::string_view text) {
    if (take_ == Take::contains) return find_text(text, constant_) != std::string_view::npos;
    if (take_ == Take::comparison && !wants_number_)
      return (text == constant_) == (comparison_ == compiler::Comparison::equal);
    return test_otherwise(text);
  }
  // Whether this verdict of test() on source text stands once the predefined references are replaced.
  [[nodiscard]] bool stands_despite_references(bool verdict) const;
  // Whether reading a value may give a notice.
  [[nodiscard]] bool may_notice() const { return textual_; }

  void open();
  void feed(std::string_view piece);
  void close();

 private:
  using Take = compiler::Reading::Take;

  struct Node {
    std::uint64_t start;  // in bytes, or for Take::length in characters
    bool answered;
    std::string head;  // as much of its text as the constant needs
    NumberScanner number;
  };

  void answer(std::size_t index, Value&& value);
  void search(std::string_view piece);
  void keep_tail(std::string_view piece);
  void feed_heads(std::string_view piece);
  void feed_numbers(std::string_view piece);
  bool test_otherwise(std::string_view text);
  bool compare(std::string_view head, double number);
  Value value_at_end(const Node& node);

  Take take_;
  compiler::Comparison comparison_;
  Listener& listener_;
  EvaluationContext& rules_;
  Budget& budget_;
  std::string_view holder_;
  std::string constant_;
  double constant_number_ = 0;
  bool textual_ = false;
  bool wants_number_ = false;
  std::size_t head_size_ = 0;

  std::vector<Node> nodes_;  // only the first open_ are in use; the others keep their capacity
  std::size_t open_ = 0;
  std::size_t first_unanswered_ = 0;
  std::size_t first_short_head_ = 0;
  std::uint64_t seen_ = 0;
  std::string kept_;  // all text for the takes that keep it, else the last bytes
  bool after_space_ = false;
};

}  // namespace xsift::runtime
