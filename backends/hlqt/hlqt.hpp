// HL-QT (Cheng and Ng, "Querying Streaming XML Data Using Hash-Lookup Query Trees"): a hashtable of the
// queries' names leads to the nodes of a static query tree, whose dlists lead to a dynamic tree of the open
// matches.
//
// Where this departs from the paper, and why:
// - An element gets one dnode for a snode, not one for each chain of ancestors that reaches it. Chains
//   grow as the depth to the power of the number of descendant steps; dnodes here are at most depth times
//   snodes.
// - Flags and dpnodes can be false as well as true or undecided, which not() needs. A buffer is then
//   removed when its predicate fails, so that it holds back later results no longer than in the network.
// - A PBT's `and` and `or` count any number of operands, instead of marking the left or right one.
// - Results leave in document order, through runtime::Results. The paper flushes them as they are decided.
// - The tokenizer does the first part of the lookup: it delivers only the names that an open dnode waits for.
// - Values are XPath's string values, so the text of an element includes that of its descendants.
#pragma once

#include <memory>

#include "backends/query_tree.hpp"
#include "compiler/ir/plan.hpp"
#include "runtime/backend.hpp"

namespace xsift::hlqt {

// Both throw QueryError for a query outside the language. The plan must outlive the backend.
std::unique_ptr<runtime::Backend> make_backend(const compiler::Plan& plan);
backends::QueryTree picture(const compiler::Plan& plan);

}  // namespace xsift::hlqt
