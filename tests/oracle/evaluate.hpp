// The first oracle: a query's syntax tree evaluated over a document's, by the letter of XPath 1.0 and of our
// additions to it. It shares only the parser with the product, and is meant to be plain rather than fast.
#pragma once

#include <xsift/query.hpp>

#include "compiler/syntax/ast.hpp"
#include "tests/oracle/answer.hpp"
#include "tests/oracle/document.hpp"

namespace xsift::oracle {

// Corners that an evaluation went through, in which another evaluator may answer otherwise.
struct Corners {
  bool namespace_order = false;      // left open by the specification, and a position or "first" relied on it
  bool namespace_nodes = false;      // the namespace axis gave a node
  bool long_number_written = false;  // a number of over nine digits, or with a long fraction, became a string
  bool near_number_read = false;     // a string such as "1e3" or "-" became NaN
  bool following_of_attribute = false;
  bool preceding_of_epilogue = false;  // from a comment or instruction after the top element
};

struct Evaluation {
  Answer answer;
  Nodes nodes;  // one for each item, if the items are nodes
  Corners corners;
};

// Of the options, `strict`, `namespaces` and `variables` count. Throws Refusal for an error of names or types
// in a part of the query that is evaluated.
Evaluation evaluate(const compiler::Ast& query, const Document& document, const Options& options = {});

}  // namespace xsift::oracle
