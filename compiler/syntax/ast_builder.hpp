// The semantic actions of both grammars: they build the tree on a stack of values.
//
//   a or b and c    a, b and c are pushed as they are read; `or` and `and` wait on a second stack until an
//                   operator that binds no tighter, or the end of the expression, applies them
//
// Precedence is a table here, not a rule for each level, which keeps the grammars' recursion shallow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/syntax/ast.hpp"

namespace xsift::compiler::grammar {

inline constexpr std::size_t kMaxNesting = 200;

// What one piece of a grammar has read.
struct Parsed {
  Span span;              // without white space or comments at the end
  std::size_t first = 0;  // the values from here up are the ones it pushed
};

// What a prolog changes in how the rest of the query is read.
struct Settings {
  bool expands_references = false;  // in string literals, as XQuery does and XPath does not
  bool keeps_boundary_space = false;
  bool empty_greatest = false;
};

class AstBuilder {
 public:
  explicit AstBuilder(std::string_view query) : query_(query) {}

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] const char* end() const { return query_.data() + query_.size(); }
  [[nodiscard]] Span span(const char* begin, const char* end) const;
  [[noreturn]] void fail(const char* at, const std::string& cause) const;
  [[noreturn]] void expected(const char* at, std::string_view what) const;
  Settings& settings() { return settings_; }
  Ast& push(Ast::Op op, Span span);
  Ast& top() { return values_.back().ast; }
  Ast result();  // takes the top value off the stack

  // These two bracket the inside of any brackets, and bound the nesting.
  void enter(const char* at);
  void leave();

  // Tokens.
  void root(const Parsed& parsed);
  void literal(const Parsed& parsed);
  void number(const Parsed& parsed);
  void function_name(const Parsed& parsed);
  void axis(const Parsed& parsed);          // "@" or an axis's name; it applies to the next test
  void abbreviation(const Parsed& parsed);  // "//", "." or ".."
  void name_test(const Parsed& parsed);
  void kind_test(WrittenTest test, Span span);
  void wildcard(const Parsed& parsed);
  void quoted_name(const Parsed& parsed);
  void sign(const Parsed& parsed);
  static bool is_binary(std::string_view text);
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

  // An operator after its operand. close_operand() comes first, and applies the signs and '!' that bind
  // tighter.
  void close_operand();
  void suffix(Ast::Op op, const Parsed& parsed);
  void arrow(const Parsed& parsed);  // the function's name and its other arguments

  // Text. A function that gives a pointer gives the end of what it has read.
  const char* skip(const char* at);  // white space and comments
  [[nodiscard]] const char* string_end(const char* at) const;
  void set_name(WrittenTest& test, std::string_view name) const;  // `name` is a part of the query
  // Reads text up to a tag, an enclosed expression or `quote`, which is 0 in content.
  const char* characters(const char* at, char quote);
  void verbatim(std::string_view text);  // the inside of a comment or processing instruction

 private:
  // From the loosest to the tightest.
  enum class Level : std::uint8_t {
    none,
    or_,
    and_,
    equality,
    relation,
    concatenation,
    range,
    sum,
    product,
    sign,
    union_,
    intersection,
    mapping,
    repetition,
  };

  struct Operator {
    std::string_view text;
    Level level = Level::none;
    Ast::Op op = Ast::Op::root;
    Comparison comparison = Comparison::equal;
    Arithmetic arithmetic = Arithmetic::add;
    std::string_view function{};  // for Op::call
    std::size_t position = 0;
  };

  struct Value {
    Ast ast;
    Span outer;                 // with the parentheses around it
    std::size_t nesting = 0;    // the levels inside it
    Level chain = Level::none;  // of the operator that made it, unless parentheses have closed it
    bool open = false;          // a step or filter that takes further predicates
  };

  static const Operator* find_operator(std::string_view text);
  const char* append_reference(std::string& out, const char* at) const;
  const char* append_character(std::string& out, const char* at) const;
  const char* append_cdata(std::string& out, const char* at) const;
  [[nodiscard]] std::string decoded(std::string_view text, char quote, bool expands) const;
  [[nodiscard]] std::string_view text(const Parsed& parsed) const;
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
  std::optional<Axis> axis_;                               // the one that was written before the next test
  std::unordered_map<const char*, const char*> comments_;  // the start of each, by its end
  Settings settings_;
};

}  // namespace xsift::compiler::grammar
