// The resolver, whose parts are in the resolve_*.cpp files.
//
// Most of XQuery is written here in terms of a small core, so that later stages learn few constructs. Where
// the context item is not a node of the input, a variable stands for it:
//
//   //a/name()           for $x in //a return name($x)
//   (3, 4)[. > 3]        for $x in (3, 4) where $x > 3 return $x
//   some $x in A …       exists(for $x in A where … return true())
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/options.hpp"
#include "compiler/resolve/typing.hpp"

namespace xsift::compiler {

class Resolver {
 public:
  Resolver(const Ast& query, const CompileOptions& options)
      : query_(query), options_(options), namespaces_(options.namespaces) {}

  // For a variable that no clause binds. It gets the next slot.
  void declare(const std::string& name, Type type) { scope_.emplace_back(name, new_variable(type)); }
  // For a column, before anything else: takes the slots kRowSlot and kRowNumberSlot.
  void declare_row() { row_ = {new_variable(Type::nodes), new_variable(Type::number)}; }
  Expr resolve(const Ast& ast);

 private:
  // The variables that stand for the context item, its position and their number.
  struct Focus {
    Expr item;
    Expr position;
    Expr size;
  };

  // A function or variable of the prolog.
  struct Declared {
    const Ast* ast;
    std::string name;  // with its prefix resolved
    std::vector<SequenceType> parameters{};
    Type type = Type::items;
    Type item = Type::any;
    // These two include what it calls. If it is wide, it may look outside the nodes that it is given.
    bool is_wide = false;
    bool makes_nodes = false;
  };

  // resolve.cpp
  std::vector<Expr> all(std::span<const Ast> asts);
  Expr variable(const Ast& ast);
  [[nodiscard]] std::string expanded_name(const std::string& written) const;
  Expr on_values(Expr::Op op, Type type, const Ast& ast);
  Expr comparison(const Ast& ast);
  Expr set_operation(const Ast& ast);
  // `type` may be that of one item.
  Expr new_variable(Type type, Type item = Type::items);

  // resolve_paths.cpp
  Expr root(Span span);
  Expr context_item(Span span);
  Expr context_position(Function which, Span span);
  Expr step(const Ast& ast);
  Expr path(const Ast& ast);
  Expr follow(Expr source, const Ast& next);
  Expr filter(Expr source, std::span<const Ast> predicates, Span span);
  Expr predicate(Expr expr);
  Expr map(const Ast& ast);
  Focus new_focus(const Expr& source);
  Expr within(const Focus* focus, const std::function<Expr()>& inner);
  Expr loop(Expr source, const Focus& focus, std::optional<Expr> condition, Expr result);
  NodeTest node_test(const WrittenTest& written, Axis axis, Span span);
  void bind(NodeTest& test, const std::string& prefix, Span span);

  // resolve_calls.cpp
  Expr call(const Ast& ast);
  Expr operator_call(const Ast& ast);
  [[nodiscard]] Expr row_variable(Function which, const Ast& ast) const;
  Expr document(const Ast& ast);
  [[nodiscard]] Expr document_type(const Ast& ast) const;
  Expr built_in(const Signature& signature, const Ast& ast);
  [[nodiscard]] std::string function_name(const std::string& written) const;
  SequenceType sequence_type(const WrittenType& written);
  static Expr type_call(Function function, Expr operand, SequenceType type);
  static Expr as_declared(Expr value, const SequenceType& type);
  static Expr with_literal_types(Expr value);
  Expr type_operator(const Ast& ast);

  // resolve_flwr.cpp
  Expr flwr(const Ast& ast);
  Expr quantified(const Ast& ast);
  std::optional<Expr> binding(const Ast& clause, bool may_inline);
  Expr let(Expr value, Expr& variable);
  Expr order_key(const Ast& key);
  void group(std::span<const Ast> keys, std::size_t outer, std::vector<Expr>& clauses);
  Expr conditional(const Ast& ast);
  Expr selection(const Ast& ast);

  // resolve_constructors.cpp
  Expr element(const Ast& ast);
  Expr construct(const Ast& ast);
  [[nodiscard]] std::map<std::string, std::string> constructor_prefixes() const;
  void declare_prefix(const Ast& name, bool is_element, std::vector<Expr>& attributes) const;

  // resolve_prolog.cpp
  Expr module(const Ast& ast);
  void declare_namespaces(std::span<const Ast> declarations);
  bool constructs_nodes();
  void register_definitions(std::span<const Ast> declarations);
  void define_variable(std::uint32_t index);
  void define_function(std::uint32_t index);
  Expr invoke(std::uint32_t index, std::vector<Expr> args, Span span);

  const Ast& query_;
  const CompileOptions& options_;
  std::map<std::string, std::string> namespaces_;
  // The default for constructed elements, which only the query itself sets.
  std::string constructor_namespace_;
  std::optional<std::string> document_;
  std::optional<bool> constructs_nodes_;  // anywhere in the query

  std::vector<std::pair<std::string, Expr>> scope_;
  std::vector<Expr> row_;  // by slot; empty outside a column
  std::uint32_t slots_ = 0;
  const Focus* focus_ = nullptr;  // null if the context is a node of the input
  bool has_context_ = true;       // false in a function's body

  std::vector<Declared> declared_;
  std::map<std::string, std::function<Expr(Span)>> globals_;
  std::shared_ptr<Library> library_;
  bool in_definition_ = false;
};

// Fails unless XML allows this prefix, or the default namespace, to be bound to this URI.
void check_declaration(const std::string& prefix, const std::string& uri, Span span);

// Whether a `let` may be replaced by this value, so that it hides nothing from the network: it is a constant
// or a short absolute path.
bool is_inlined(const Expr& value);

}  // namespace xsift::compiler
