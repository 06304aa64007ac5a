// A query after its names, variables and types are resolved. Plans hold pieces of it for the run to evaluate.
//
// Attributes and namespace nodes are children of their own kind here: @id is child::id on attributes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/ir/node_test.hpp"
#include "compiler/syntax/ast.hpp"

namespace xsift::compiler {

enum class Type : std::uint8_t {
  nodes,
  strings,  // from distinct-values()
  boolean,
  number,
  string,
  items,  // a sequence of nodes, values and constructed elements, in an order of its own
};

enum class Function : std::uint8_t {
  last,
  position,
  count,
  id,
  local_name,
  namespace_uri,
  name,
  language,  // the xml:lang in force at a node; lang(s) is language_matches(language(.), s)
  language_matches,
  string,
  concat,
  starts_with,
  ends_with,
  contains,
  substring_before,
  substring_after,
  substring,
  string_length,
  normalize_space,
  translate,
  lower_case,
  upper_case,
  string_join,
  distinct_values,
  matches,
  replace,
  boolean,
  not_,
  true_,
  false_,
  number,
  sum,
  min,
  max,
  avg,
  abs,
  floor,
  ceiling,
  round,
  row,  // a table's row, with a column for each argument
};

// What the value of an expression depends on.
using Uses = std::uint8_t;
inline constexpr Uses kUsesNode = 1U << 0U;
inline constexpr Uses kUsesPosition = 1U << 1U;
inline constexpr Uses kUsesSize = 1U << 2U;
inline constexpr Uses kUsesDocument = 1U << 3U;
// The expression uses a variable or another part of FLWR. Only the tree evaluator knows these, and it never
// remembers their values.
inline constexpr Uses kUsesBindings = 1U << 4U;

inline constexpr std::uint32_t kNoSlot = UINT32_MAX;

struct Expr {
  // These mean the same as in Ast, except where a comment says otherwise.
  enum class Op : std::uint8_t {
    root,
    step,
    path,
    filter,
    closure,
    optional,
    union_,
    intersect,
    except,
    or_,
    and_,
    compare,
    arithmetic,
    negate,
    literal,
    number,
    call,
    operand,   // a value that the network gathers: see Computation in plan.hpp
    variable,  // `operand` is its slot; slots are numbered in the order in which the query binds them
    sequence,
    if_,
    flwr,
    for_,  // one arg, which is bound to the slot `operand`
    let,   // likewise
    where,
    ascending,
    descending,
    element,
    attribute,
    node_set,  // the nodes among the items of its arg, in document order
    // The nodes of args[0] whose args[1] equals args[2], by hashing. For args[1], each node is the context
    // and is bound to the slot `operand`, unless that is kNoSlot.
    lookup,
  };

  Op op = Op::root;
  Type type = Type::nodes;
  Type item = Type::items;  // for Type::items, the type that all of them have, if there is one
  Uses uses = 0;
  Axis axis = Axis::child;
  // A descendant step that stands for //child: its positions count among siblings.
  bool among_siblings = false;
  Comparison comparison = Comparison::equal;
  // An ordering against a string literal, which compares non-numbers as text. Also a variable that is bound
  // to nothing but such literals.
  bool textual = false;
  Function function = Function::true_;
  std::uint32_t operand = 0;
  double number = 0;
  std::vector<Expr> args;
  std::vector<Arithmetic> operators;
  NodeTest test;
  std::string text;
  Span span;

  [[nodiscard]] bool is_call(Function called) const { return op == Op::call && function == called; }
  [[nodiscard]] bool is_constant() const { return uses == 0; }
  [[nodiscard]] bool is_positional() const { return (uses & (kUsesPosition | kUsesSize)) != 0; }
  [[nodiscard]] bool uses_bindings() const { return (uses & kUsesBindings) != 0; }
  [[nodiscard]] bool may_hold_nodes() const { return type == Type::nodes || type == Type::items; }
  // Whether `=` compares all that it gives as text, so that it can be hashed.
  [[nodiscard]] bool gives_only_texts() const {
    const Type each = type == Type::items ? item : type;
    return each == Type::nodes || each == Type::strings || each == Type::string;
  }
  // The expression ".".
  [[nodiscard]] bool is_self() const {
    return op == Op::step && axis == Axis::self && args.empty() && test == NodeTest{};
  }
};

// Each make_ function works out `uses`. Call refresh() to do so again after a change to the args.
void refresh(Expr& expr);
Expr make_expr(Expr::Op op, Type type, std::vector<Expr> args, Span span);
Expr make_step(Axis axis, NodeTest test, Span span);
Expr make_expr(Expr::Op op, Type type, Expr arg);
Expr make_self(Span span);
Expr make_number(double number, Span span);
Expr make_call(Function function, Type type, Span span);
Expr make_call(Function function, Type type, Expr arg);
Expr make_comparison(Comparison comparison, Expr left, Expr right, Span span);

// The comparison that holds with its sides exchanged.
Comparison mirrored(Comparison comparison);
const char* symbol_of(Comparison comparison);

// A text that is equal for two expressions only if they mean the same.
std::string key_of(const Expr& expr);
std::string key_of(const NodeTest& test);

}  // namespace xsift::compiler
