// The syntax tree that both query languages are parsed into.
//
//   //a[b]     path(root, step(descendant-or-self::node()), step(child::a, [step(child::b)]))
//   root.a+    path(root, closure(step(child::a)))
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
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
  enum class Type : std::uint8_t {
    name,
    node,
    text,
    comment,
    instruction,
    element,
    attribute,
    document,
    namespace_
  };

  Type type = Type::node;
  std::string prefix;       // empty if there is none; "*" in *:name
  std::string local;        // "*" in *, p:*, element() and attribute(); for an instruction, its target
  bool has_target = false;  // processing-instruction('…')
  std::optional<std::string> uri{};  // in Q{uri}name
};

enum class Comparison : std::uint8_t { equal, not_equal, less, less_equal, greater, greater_equal };
enum class Arithmetic : std::uint8_t { add, subtract, multiply, divide, modulo };

// Bytes of the query's text.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// A sequence type, such as `xs:date?` or `element(a)*`.
struct WrittenType {
  enum class Of : std::uint8_t { nothing, item, node, atom };  // `nothing` is empty-sequence()

  Of of = Of::item;
  WrittenTest test;     // a kind test, or the name of an atomic type
  char occurrence = 0;  // '?', '*', '+', or 0 for exactly one
  Span span;
};

// Chains of one precedence level are flat, so that the tree's height is bounded by the query's nesting.
struct Ast {
  enum class Op : std::uint8_t {
    root,        // "/" and "root"
    step,        // axis, test; args are the predicates. "." is self::node(), and may have predicates too
    path,        // two or more args of any kind, each evaluated from the nodes of the one before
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
    number,      // number; text is how it is written
    variable,    // text is the name. Where it is being bound, `types` has its type if one is declared
    // text is the function's name. `=>` makes a call, and so do these operators, under names that no query
    // can write: #concat (two or more args), #to, #idiv, #plus (unary), #eq, #ne, #lt, #le, #gt, #ge,
    // #precedes and #follows.
    call,
    sequence,   // any number of args
    if_,        // the condition and two branches
    flwr,       // one or more clauses in any order, then what it returns
    for_,       // a variable and its values, then the variable after `at`, if any; `flag` is `allowing empty`
    let,        // a variable and its value
    where,      // one arg
    ascending,  // a key of `order by`; `flag` is `empty greatest`; `continues` if it follows a comma
    descending,   // likewise
    element,      // a direct constructor: a literal for its name, then attributes (xmlns too), then content
    attribute,    // a literal for its name, then the pieces of its value
    group,        // a key of `group by`: a variable, and its value if it has `:=`; `continues` as above
    count,        // the clause: a variable
    map,          // two or more args, joined by `!`
    some,         // one or more for_, then the condition
    every,        // likewise
    instance_of,  // one arg and one type
    cast,         // likewise
    castable,     // likewise
    treat,        // likewise
    switch_,      // the operand, then one case_ or more, then the default's result
    typeswitch,   // the operand, then case_ nodes, of which the last is the default and has no types
    // In a switch, one or more values and then the result. In a typeswitch, the result alone, with its
    // `types` and, in text, the name of its variable if it has one.
    case_,
    // A computed constructor, or a direct comment or instruction; test.type is the kind of node. The args are
    // the name (a literal if it is fixed, and an empty one for a kind without names) and the content.
    construct,
    module,                 // one or more of the declarations below, then the query's body
    namespace_declaration,  // text is the prefix, or empty for the default of elements; a literal for the URI
    variable_declaration,   // a variable, and its value if it has one; `flag` is `external`
    // text is the name, and `types` has the result's if it is declared; a variable for each parameter, then
    // the body.
    function_declaration,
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
  std::vector<WrittenType> types{};
  bool flag = false;
  bool continues = false;
};

}  // namespace xsift::compiler
