// A query after its names, variables and types are resolved. Plans hold pieces of it for the run to evaluate.
//
// Attributes and namespace nodes are children of their own kind here: @id is child::id on attributes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "compiler/ir/function_signatures.hpp"
#include "compiler/ir/node_test.hpp"
#include "compiler/ir/sequence_type.hpp"
#include "compiler/syntax/ast.hpp"

namespace xsift::compiler {

enum class Type : std::uint8_t {
  nodes,    // of the input, in document order
  strings,  // from distinct-values() of a path
  boolean,
  number,
  string,
  items,  // any sequence, in an order of its own. As the type of its items: nodes of any tree, and the three
          // above
  // These are only types of items.
  scalars,  // booleans, numbers and strings
  atoms,    // those, and the typed atoms that XPath 1.0 lacks
  any,
};

inline bool is_typed(Type item) { return item == Type::atoms || item == Type::any; }
inline bool is_atomic(Type item) { return item != Type::nodes && item != Type::items && item != Type::any; }

// What the value of an expression depends on.
using Uses = std::uint8_t;
inline constexpr Uses kUsesNode = 1U << 0U;
inline constexpr Uses kUsesPosition = 1U << 1U;
inline constexpr Uses kUsesSize = 1U << 2U;
inline constexpr Uses kUsesDocument = 1U << 3U;
// A variable, a sequence of items, or anything else that only the tree evaluator knows. A predicate passes
// this on to its path only if it has free variables; otherwise the network can follow the path and ask a PR.
inline constexpr Uses kUsesBindings = 1U << 4U;
// It constructs nodes, which are new each time it is evaluated.
inline constexpr Uses kMakesNodes = 1U << 5U;

inline constexpr std::uint32_t kNoSlot = UINT32_MAX;

// In a table's column, current() and row-number() are the variables in these slots.
inline constexpr std::uint32_t kRowSlot = 0;
inline constexpr std::uint32_t kRowNumberSlot = 1;

struct Library;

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
    operand,   // a value that the network gathers: see Computation; if `textual`, its texts are untyped
    variable,  // `operand` is its slot; slots are numbered in the order in which the query binds them
    sequence,  // if `textual`, a tuple of a Feed, whose args are its columns
    if_,       // conditions, each with its result, and then the result if none holds
    flwr,
    // One arg, whose items are bound to the slot `operand`, and their positions to the slot `position`.
    // `textual` is `allowing empty`.
    for_,
    let,  // one arg, which is bound to the slot `operand`
    where,
    count,      // the clause; it binds the slot `operand`, and if `textual` counts on over all contexts
    order,      // the clause; its args are the keys
    ascending,  // one arg; `textual` is `empty greatest`
    descending,
    // The clause. Its args are `let`s, each of one variable. The first `operand` of them are the keys, and
    // each of the others is bound to all the values that its variable has in the group. If `textual`, it is
    // the first clause, and its variables get the keys and totals that the query's feed `number` has
    // gathered.
    group,
    element,
    attribute,
    construct,  // a node of the kind in `test`, from a name and content; the other args are xmlns attributes
    invoke,     // the definition number `operand` of `library`
    navigate,   // from each item of args[0], in the axis's order, along the bare step args[1]
    // The value of args[0]. The other args are paths from its nodes, which are never evaluated: they say what
    // else the expression around it may look at or pass on. If `textual`, it may read all these too.
    expose,
    node_set,  // the nodes among the items of its arg, in document order
    // The items of args[0] for which the comparison args[1] holds; if `textual`, perhaps others too. Its left
    // side has each item in the slot `operand`, or as its context if that is kNoSlot. Its right side has not.
    lookup,
  };

  Op op = Op::root;
  Type type = Type::nodes;
  Type item = Type::items;  // for Type::items, the type that all of them have, if there is one
  Uses uses = 0;
  Axis axis = Axis::child;
  // A descendant step that stands for //child: its positions count among siblings. So may a filter's.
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
  std::uint32_t position = kNoSlot;
  std::vector<std::uint32_t> free{};             // the slots that it uses but does not bind, in rising order
  std::shared_ptr<const SequenceType> tested{};  // for the calls that cast or test types
  // Inside a definition this owns nothing, since the library owns the definition.
  std::shared_ptr<Library> library{};

  [[nodiscard]] bool is_call(Function called) const { return op == Op::call && function == called; }
  [[nodiscard]] bool is_constant() const { return uses == 0; }
  [[nodiscard]] bool is_positional() const { return (uses & (kUsesPosition | kUsesSize)) != 0; }
  [[nodiscard]] bool uses_bindings() const { return (uses & kUsesBindings) != 0; }
  [[nodiscard]] bool may_hold_nodes() const { return type == Type::nodes || type == Type::items; }
  [[nodiscard]] Type item_type() const {
    if (type == Type::strings) return Type::string;
    return type == Type::items ? item : type;
  }
  // Whether `=` compares all that it gives as text, so that it can be hashed.
  [[nodiscard]] bool gives_only_texts() const {
    return item_type() == Type::nodes || item_type() == Type::string;
  }
  [[nodiscard]] bool uses_slot(std::uint32_t slot) const { return std::ranges::binary_search(free, slot); }
  // Whether it is a table's row with row-number() in a column.
  [[nodiscard]] bool numbers_rows() const { return is_call(Function::row) && uses_slot(kRowNumberSlot); }
  // The expression ".".
  [[nodiscard]] bool is_self() const {
    return op == Op::step && axis == Axis::self && args.empty() && test == NodeTest{};
  }
};

// A function of the prolog. A variable of the prolog is one too, without parameters, unless it was inlined.
struct Definition {
  std::string name;
  Expr body;  // the parameters are its first slots
  bool is_variable = false;
};

struct Library {
  std::deque<Definition> definitions;
  std::uint32_t max_depth = 0;  // of recursion
};

// The makers work out `uses` and `free`. After a change to the args, refresh() does that again.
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

// Calls `change` on each step, variable or call without arguments that is evaluated in the expression's own
// context.
template <typename Change>
void change_starts(Expr& expr, const Change& change) {
  using Op = Expr::Op;
  if (expr.op == Op::step || expr.op == Op::variable || (expr.op == Op::call && expr.args.empty())) {
    change(expr);
  } else if (expr.op == Op::path || expr.op == Op::filter || expr.op == Op::navigate ||
             expr.op == Op::expose) {
    change_starts(expr.args[0], change);
  } else {
    for (Expr& arg : expr.args) change_starts(arg, change);
  }
  refresh(expr);
}

// Whether the expression, or any inside it, is one that only the tree evaluator knows.
bool contains_bindings(const Expr& expr);

// A text that is equal for two expressions only if they mean the same.
std::string key_of(const Expr& expr);
std::string key_of(const NodeTest& test);

}  // namespace xsift::compiler
