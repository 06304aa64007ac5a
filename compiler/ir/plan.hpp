// A compiled query set: plain data that says which transducers to build and how to wire them.
//
//   root.a[b].c     IN → CH(a) → VC([b]) → SP ───────────────────────→ JO → CH(c) → OU
//                                           └→ CH(b) → VF([b]) → VD ⇢ ┘
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "compiler/ir/extent.hpp"
#include "compiler/ir/fusion.hpp"

namespace xsift::compiler {

enum class TransducerKind : std::uint8_t {
  input,                 // IN
  child,                 // CH; NodeTest
  descendant,            // DE; NodeTest
  closure,               // DE(a+); NodeTest
  following_sibling,     // FS; NodeTest
  following,             // FO; NodeTest
  self,                  // SE; NodeTest
  variable_creator,      // VC; Condition
  split,                 // SP; its owner, if it has one, is the VC whose variables go out on tapes 1 and up
  join,                  // JO
  variable_filter,       // VF
  variable_determinant,  // VD
  intersection,          // IS
  difference,            // EX
  value_test,            // VT; Reading
  position,              // PO; Counting
  computation,           // CO; Computation
  accumulator,           // AC; Accumulation; its owner is a CO or an HD
  projection,            // PR; Projection
  keeper,                // KE; Keeping; its owner is a PR
  index,                 // IX; Lookup
  family,                // FA; Lookup; tape 0 leads to its OU and tape 1 to its AC, which it owns
  output,                // OU; Output
  header,                // HD; Header; its owner is an OU, and tape n + 1 leads to its AC n
};

// A qualifier's and, or and not, in postfix order, over the variables of its branches.
struct Condition {
  enum class Gate : std::uint8_t { variable, and_, or_, not_ };

  std::vector<Gate> gates;  // the n-th `variable` is that of branch n
};

// What to take from one node.
struct Reading {
  enum class Take : std::uint8_t {
    nothing,
    name,
    local_name,
    namespace_uri,
    language,
    text,
    // The remaining kinds look at the text as it goes by, and keep none of it.
    number,
    number_or_head,  // for what is no number, enough of the text to show it in a notice
    number_or_text,
    length,
    head,  // a byte more of the text than the constant has
    comparison,
    contains,
    starts_with,
    ends_with,
  };

  Take take = Take::nothing;
  Comparison comparison = Comparison::equal;
  bool textual = false;
  std::shared_ptr<const Expr> constant;  // for the last five kinds of Take
};

// One test of a node's position.
struct Counting {
  std::shared_ptr<const Expr> test;
  bool among_siblings = true;  // else among all nodes of the input
  std::vector<Id> members;     // a node has a position if the verdicts of all these are true
};

// An expression over values that accumulators gather from paths. Operand n is sent for on tape n + 1, except
// at the top of a query, where the paths start at IN.
struct Computation {
  std::shared_ptr<const Expr> expr;
  std::uint32_t operands = 0;
  std::uint32_t query = kNoId;  // set if the value is that query's result, rather than a verdict
};

struct Accumulation {
  enum class Fold : std::uint8_t { exists, count, sum, min, max, avg, first, list, distinct };

  Fold fold = Fold::exists;
  Reading reading;
  std::uint32_t operand = 0;
};

// An expression that is evaluated on a tree of the nodes that it can see.
struct Projection {
  std::shared_ptr<const Expr> expr;  // a verdict on the context, or the next nodes of the main path
  Extent extent;
  bool uses_language = false;
  bool uses_ids = false;
  // For explain: the nodes under which it keeps others.
  NodeTest scope;
  bool whole_input = false;
};

struct Keeping {
  bool value = false;  // with its string value
  bool scope =
      false;  // the expression climbs to it, so what it can reach from there is kept while it is open
  bool target = false;  // it may be selected
  bool copied = false;  // it may be written out, so it is kept in the form that results have
  bool markup = false;  // with its XML, whatever form results have
};

using Constant = std::variant<std::string, double>;

// The constants that many queries compare one value with.
struct Lookup {
  NodeTest attribute;                  // for IX
  std::vector<Constant> constants;     // for IX, one for each tape
  std::vector<std::uint32_t> queries;  // for FA, one for each constant
};

// A value that a table's rows take from outside themselves. It is gathered once at each anchor, which is the
// node that its path climbs to. Operand 0 gathers it; each further one is complete when no more can come.
struct Header {
  enum class Anchor : std::uint8_t { root, parent, ancestor, preceding_sibling };

  Anchor anchor = Anchor::root;
  std::uint32_t levels = 0;  // the anchor is that of the row's ancestor so far up
  bool is_single = true;     // only the nearest anchor counts
  Accumulation::Fold fold = Accumulation::Fold::list;
  bool waits = false;  // for explain: it may be known only when its anchor ends
  std::uint32_t number = 0;
};

// Makes a table's rows from their own parts, which a CO or PR computes, their headers and their numbers.
struct RowJoin {
  enum class Source : std::uint8_t { part, header, number };

  Expr row;  // an operand has its Source in `position`, and the number of its part or header in `operand`
  std::uint32_t headers = 0;
};

struct Output {
  std::uint32_t query = 0;
  bool yields = false;         // the CO or PR before it gives it results for each context
  std::uint32_t feed = kNoId;  // set if what it gets is for that feed of the query
  std::shared_ptr<const RowJoin> join{};
};

struct Edge {
  enum class Role : std::uint8_t {
    activation,
    side,           // the second input of IS and EX
    back,           // closes the loop of a closure over a path
    determination,  // from VD to JO: it carries no activation
  };

  Id to = 0;
  std::uint32_t tape = 0;
  Role role = Role::activation;
};

// The latest end by which a qualifier of the main path is decided.
enum class Wait : std::uint8_t { none, node, parent, ancestor, input };

struct Transducer {
  TransducerKind kind = TransducerKind::input;
  std::string argument;  // what its label has in parentheses
  std::variant<std::monostate, NodeTest, Condition, Reading, Counting, Computation, Accumulation, Projection,
               Keeping, Lookup, Output, Header>
      detail;
  Id owner = kNoId;
  Id qualifier = kNoId;  // the innermost VC in whose branch it lies
  Wait wait = Wait::none;
  bool merges = false;    // a JO that merges all that one message brings before it sends
  std::vector<Edge> out;  // only SP has more than one on a tape
};

// A part of a query that reads the input on behalf of the rest.
struct Feed {
  enum class Use : std::uint8_t {
    items,   // they fill the query's hole
    value,   // the network computes it once, for the variable `slot`; it has no contexts
    totals,  // `expr` gives tuples: first the keys of a group, then a term for each of its totals
  };

  struct Total {
    Expr call;  // the aggregate that it stands for
    std::uint32_t slot = 0;
  };

  Use use = Use::items;
  std::shared_ptr<const Expr> contexts{};
  std::shared_ptr<const Expr> expr{};  // it is evaluated at each of the contexts
  std::uint32_t slot = 0;
  std::uint32_t keys = 0;
  std::vector<Total> totals{};
};

struct CompiledQuery {
  std::string text;
  std::shared_ptr<const Expr> expr;
  std::shared_ptr<const Expr> contexts;  // if it is set, `expr` gives results for each of its nodes
  // If there are any, `expr` is what remains of the query, and looks at the input only through them.
  std::vector<Feed> feeds{};
  // The way to where the items of a feed belong, as the numbers of args of elements and sequences.
  std::vector<std::size_t> hole{};
  bool passes_content = false;  // no attribute can come after the first of those items
  bool selects_nodes = true;
  bool stops_early = false;  // (path)[n], boolean(path) or exists(path)
};

struct Plan {
  std::vector<Transducer> transducers;  // in topological order, back edges aside; IN is the first
  std::vector<CompiledQuery> queries;
  bool strict = false;
  Fusion fusion{};          // the same plan without it gives the same results, at the same moments
  bool uses_lines = false;  // a query may call line-number()
};

// As in the paper: IN, CH(a), VC([b]).
std::string label_of(const Transducer& transducer);

// The part of the query that its variables stand for, as a message names it.
std::string qualifier_of(const Transducer& transducer);

}  // namespace xsift::compiler
