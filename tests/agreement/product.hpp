// The product, through its public interface, against the tree evaluator.
#pragma once

#include <string>

#include "tests/agreement/judge.hpp"

namespace xsift::agreement {

// The nodes and their order, when the input is pushed whole.
Verdict compare_nodes(const Query& query, const std::string& input, const oracle::Evaluation& expected);

// On every backend: that, and the same when pulled and in pieces; each result's XML; count() and write().
Verdict judge_product(const Case& test);

}  // namespace xsift::agreement
