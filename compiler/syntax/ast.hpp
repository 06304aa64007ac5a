// The syntax tree that both query languages are parsed into.
//
//   //a[b]     path(root, step(descendant-or-self::node()), step(child::a, [step(child::b)]))
//   root.a+    path(root, closure(step(child::a)))
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace xsift::compiler {

enum class Axis : std::uint8_t {
  child,
  descendant,
  descendant_or_self,
  self,
  attribute,
  namespace_,
  following_sibling,
  following,
  parent,
  ancestor,
  ancestor_or_self,
  preceding_sibling,
  preceding,
};

// A node test as the query writes it.
struct WrittenTest {
  enum class Type : std::uint8_t { name, node, text, comment, instruction };

  Type type = Type::node;
  std::string prefix;       // empty if there is none; "*" in *:name
  std::string local;        // "*" in * and p:*; for an instruction, its target
  bool has_target = false;  // processing-instruction('…')
};

enum class Comparison : std::uint8_t { equal, not_equal, less, less_equal, greater, greater_equal };
enum class Arithmetic : std::uint8_t { add, subtract, multiply, divide, modulo };

// Bytes of the query's text.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// Chains of one precedence level are flat, so that the tree's height is bounded by the query's nesting.
struct Ast {
  enum class Op : std::uint8_t {
    root,        // "/" and "root"
    step,        // axis, test; args are the predicates
    path,        // two or more args, each evaluated from the nodes of the one before
    filter,      // args[0], then one or more predicates: (//a)[1]
    closure,     // args[0] repeated one or more times: p+
    optional,    // args[0] or the context node: p?; p* is optional(closure(p))
    union_,      // two or more args
    intersect,   // two args
    except,      // two args
    is,          // two args
    or_,         // two or more args
    and_,        // two or more args
    compare,     // two args; comparison
    arithmetic,  // two or more args, from the left; operators[i] stands between args[i] and args[i + 1]
    negate,      // one arg
    literal,     // text
    number,      // number
    variable,    // text is the name
    call,        // text is the function's name
    sequence,    // any number of args
    if_,         // the condition and two branches
    flwr,        // one or more clauses, then what it returns
    for_,        // a variable and its values
    let,         // a variable and its value
    where,       // one arg
    ascending,   // a key of `order by`
    descending,  // likewise
    element,     // a literal for its name, then attributes, then content
    attribute,   // a literal for its name, then the pieces of its value
  };

  Op op = Op::root;
  std::vector<Ast> args;
  Axis axis = Axis::child;
  WrittenTest test;
  Comparison comparison = Comparison::equal;
  std::vector<Arithmetic> operators;
  std::string text;
  double number = 0;
  Span span;
};

}  // namespace xsift::compiler
