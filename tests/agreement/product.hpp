// The product, through its public interface, against the tree evaluator.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "tests/agreement/judge.hpp"

namespace xsift::agreement {

struct NamedBackend {
  const char* name;
  Backend backend;
};

std::span<const NamedBackend> backends();

// Nothing if the query is outside the backend's language. The network may refuse none.
std::optional<Query> compile_for(Backend backend, const std::string& query, Options options = {});

// How many cases each backend ran, by name.
using Coverage = std::map<std::string, std::size_t>;

// The nodes and their order, when the input is pushed whole.
Verdict compare_nodes(const Query& query, const std::string& input, const oracle::Evaluation& expected);

// The network with and without fusion: the same results, each released by the same byte.
Verdict compare_with_unfused(const Query& query, const std::string& input);
bool is_fused(const Query& query);

// On each of the backends whose language covers the case: that, and the same when pulled and in pieces; each
// result's XML; count() and write().
Verdict judge_product(const Case& test, Coverage& coverage,
                      std::span<const NamedBackend> judged = backends());

}  // namespace xsift::agreement
