// Queries and documents to test with: seeded random ones, and all the small ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>
#include <xsift/query.hpp>

namespace xsift::agreement {

// Parts of the query language, as bits. Always present: child, descendant, self and attribute steps,
// wildcards, text(), union, qualifiers with and, or, not, comparisons with constants, contains, starts-with;
// count at the top.
using Features = std::uint32_t;

inline constexpr Features kRpeq = 1U << 0U;      // with closures of one step
inline constexpr Features kKinds = 1U << 1U;     // node(), comment(), processing-instruction(), "/"
inline constexpr Features kClosures = 1U << 2U;  // of paths, and of steps with qualifiers
inline constexpr Features kAxes = 1U << 3U;      // the reverse, sibling and following axes
inline constexpr Features kPositions = 1U << 4U;
inline constexpr Features kFilters = 1U << 5U;    // (a|b)[c]/d
inline constexpr Features kValues = 1U << 6U;     // arithmetic, count, sum; comparisons of any two values
inline constexpr Features kFunctions = 1U << 7U;  // the rest of XPath's library
inline constexpr Features kAbsolute = 1U << 8U;   // paths from the root in qualifiers
inline constexpr Features kVariables = 1U << 9U;
inline constexpr Features kNamespaces = 1U << 10U;  // in documents too
inline constexpr Features kStrict = 1U << 11U;      // in some of the cases
inline constexpr Features kSets = 1U << 12U;        // intersect, except, is, &
inline constexpr Features kGroups = 1U << 13U;      // a/(b|c)
inline constexpr Features kExtras = 1U << 14U;      // our functions, and *:name

// Instead of all other queries, those that select or count the root of a tree pattern. It is not in kAll.
inline constexpr Features kTwigs = 1U << 15U;

inline constexpr Features kAll = (1U << 15U) - 1;
inline constexpr Features kCore = kRpeq | kKinds;
inline constexpr Features kStandard = kAll & ~(kRpeq | kClosures | kSets | kGroups | kExtras);

// "core,axes" or "all,-namespaces". Throws std::invalid_argument, with a list of the names.
Features parse_features(std::string_view list);

// A seed gives the same cases with every compiler and standard library.
class Generator {
 public:
  Generator(std::uint64_t seed, Features features) : engine_(seed), features_(features) {}

  std::string query();
  std::string document();
  Options options();
  std::size_t below(std::size_t limit) { return engine_() % limit; }

 private:
  std::mt19937_64 engine_;
  Features features_;
};

// Every tree of `a` and `b` elements up to this size.
std::vector<std::string> small_trees(std::size_t elements);
// Every query over `a`, `b` and the wildcard with two steps at most, or one step and a qualifier between
// steps.
std::vector<std::string> small_queries(Features features);

}  // namespace xsift::agreement
