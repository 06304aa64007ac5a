#include "compiler/ir/node_test.hpp"

#include <algorithm>

namespace xsift::compiler {
namespace {

using Space = NodeTest::Space;

bool same_space(const NodeTest& a, const NodeTest& b) {
  return a.space == b.space && a.space_name == b.space_name;
}

std::string name_of(const NodeTest& test) {
  std::string local = test.local.value_or("*");
  if (test.space == Space::any) return test.local ? "*:" + local : local;
  if (test.space_name.empty()) return local;
  return test.space == Space::prefix ? test.space_name + ":" + local : "{" + test.space_name + "}" + local;
}

}  // namespace

NodeTest limited(NodeTest test, Kinds kinds) {
  test.kinds &= kinds;
  return test;
}

bool includes(const NodeTest& wide, const NodeTest& narrow) {
  return (narrow.kinds & ~wide.kinds) == 0 && (!wide.local || wide.local == narrow.local) &&
         (!wide.ids || wide.ids == narrow.ids) && (wide.space == Space::any || same_space(wide, narrow));
}

std::optional<NodeTest> meet(const NodeTest& a, const NodeTest& b) {
  NodeTest both = limited(a.space == Space::any ? b : a, a.kinds & b.kinds);
  both.local = a.local ? a.local : b.local;
  if (both.kinds == 0 || (a.local && b.local && a.local != b.local)) return of_kinds(0);
  if (a.ids && b.ids && a.ids != b.ids) return std::nullopt;
  both.ids = a.ids ? a.ids : b.ids;
  if (a.space == Space::any || b.space == Space::any || same_space(a, b)) return both;
  if (a.space == b.space) return of_kinds(0);
  return std::nullopt;
}

NodeTest widen(const NodeTest& a, const NodeTest& b) {
  if (a.kinds == 0) return b;
  if (b.kinds == 0) return a;
  NodeTest either = a;
  either.kinds |= b.kinds;
  if (a.local != b.local) either.local.reset();
  if (a.ids != b.ids) either.ids.reset();
  if (!same_space(a, b)) {
    either.space = Space::any;
    either.space_name.clear();
  }
  return either;
}

std::vector<std::string> split_ids(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  std::vector<std::string> ids;
  for (std::size_t at = text.find_first_not_of(kSpace); at < text.size();
       at = text.find_first_not_of(kSpace, at)) {
    ids.emplace_back(text.substr(at, text.find_first_of(kSpace, at) - at));
    at += ids.back().size();
  }
  std::ranges::sort(ids);
  return ids;
}

std::string to_string(const NodeTest& test) {
  switch (test.kinds) {
    case 0: return "nothing";
    case kRoot: return "/";
    case kElement: return name_of(test) + (test.ids ? " with an ID" : "");
    case kAttribute: return "@" + name_of(test);
    case kText: return "text()";
    case kComment: return "comment()";
    case kInstruction: return "processing-instruction(" + test.local.value_or("") + ")";
    case kNamespace: return "namespace::" + test.local.value_or("*");
    default: return test.local ? name_of(test) : "node()";
  }
}

}  // namespace xsift::compiler
