// The semantic actions of both grammars: they build the tree on a stack of values.
//
//   a or b and c    a, b and c are pushed as they are read; `or` and `and` wait on a second stack until an
//                   operator that binds no tighter, or the end of the expression, applies them
//
// Precedence is a table here, not a rule for each level, which keeps the grammars' recursion shallow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/syntax/ast.hpp"

namespace xsift::compiler::grammar {

inline constexpr std::size_t kMaxNesting = 200;

// What one piece of a grammar has read.
struct Parsed {
  Span span;              // without white space at the end
  std::size_t first = 0;  // the values from here up are the ones it pushed
};

class AstBuilder {
 public:
  explicit AstBuilder(std::string_view query) : query_(query) {}

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] Span span(const char* begin, const char* end) const;
  [[noreturn]] void fail(const char* at, const std::string& cause) const;
  [[noreturn]] void expected(const char* at, std::string_view what) const;
  Ast result();

  // These two bracket the inside of any brackets, and bound the nesting.
  void enter(const char* at);
  void leave();

  // Tokens.
  void root(const Parsed& parsed);
  void literal(const Parsed& parsed);
  void number(const Parsed& parsed);
  void variable(const Parsed& parsed);
  void function_name(const Parsed& parsed);
  void axis(const Parsed& parsed);          // "@" or an axis's name; it applies to the next test
  void abbreviation(const Parsed& parsed);  // "//", "." or ".."
  void name_test(const Parsed& parsed);
  void kind_test(const Parsed& parsed);  // with the target, if any, on the stack
  void wildcard(const Parsed& parsed);
  void quoted_name(const Parsed& parsed);
  void minus(const Parsed& parsed);
  void binary(const Parsed& parsed);
  void repetition(const Parsed& parsed);  // "+", "?" or a star, after its operand

  // Phrases.
  void step(const Parsed& parsed);
  void qualifier(const Parsed& parsed);  // joins the step before it, or else filters whatever is there
  void group(const Parsed& parsed);
  void call(const Parsed& parsed);
  void path(const Parsed& parsed);
  void expression(const Parsed& parsed);
  void gather(Ast::Op op, const Parsed& parsed);  // makes all that was pushed the args of a new node
  void list(const Parsed& parsed);                // a sequence, unless there is just one value
  void direction(const Parsed& parsed);           // "ascending" or "descending", after its key

  // Constructors.
  void tag_name(const Parsed& parsed);
  void end_tag_name(const char* at, std::string_view name, std::size_t first) const;
  // Reads text up to a tag, an enclosed expression or `quote`, which is 0 in content. Returns where it ends.
  const char* characters(const char* at, char quote);

 private:
  // From the loosest to the tightest.
  enum class Level : std::uint8_t {
    none,
    or_,
    and_,
    equality,
    relation,
    sum,
    product,
    minus,
    union_,
    intersection,
    repetition,
  };

  struct Operator {
    std::string_view text;
    Level level = Level::none;
    Ast::Op op = Ast::Op::root;
    Comparison comparison = Comparison::equal;
    Arithmetic arithmetic = Arithmetic::add;
    std::size_t position = 0;
  };

  struct Value {
    Ast ast;
    Span outer;                 // with the parentheses around it
    std::size_t nesting = 0;    // the levels inside it
    Level chain = Level::none;  // of the operator that made it, unless parentheses have closed it
    bool open = false;          // a step or filter that takes further predicates
  };

  [[nodiscard]] std::string_view text(const Parsed& parsed) const;
  Ast& push(Ast::Op op, Span span);
  Ast& push_step(WrittenTest::Type type, Span span);
  Value pop();
  void apply_down_to(Level level);
  void apply(const Operator& op);
  static void wrap(Value& value, Ast::Op op);
  static void adopt(Value& parent, Value child);
  static void deepen(Value& value, std::size_t position);

  std::string_view query_;
  std::vector<Value> values_;
  std::vector<Operator> operators_;  // one of Level::none stands for each open bracket
  std::size_t depth_ = 0;
  Axis axis_ = Axis::child;
};

}  // namespace xsift::compiler::grammar
