#include "compiler/node_test.hpp"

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
         (wide.space == Space::any || same_space(wide, narrow));
}

std::optional<NodeTest> meet(const NodeTest& a, const NodeTest& b) {
  NodeTest both = limited(a.space == Space::any ? b : a, a.kinds & b.kinds);
  both.local = a.local ? a.local : b.local;
  if (both.kinds == 0 || (a.local && b.local && a.local != b.local)) return of_kinds(0);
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
  if (!same_space(a, b)) {
    either.space = Space::any;
    either.space_name.clear();
  }
  return either;
}

std::string to_string(const NodeTest& test) {
  switch (test.kinds) {
    case 0: return "nothing";
    case kRoot: return "/";
    case kElement: return name_of(test);
    case kAttribute: return "@" + name_of(test);
    case kText: return "text()";
    case kComment: return "comment()";
    case kInstruction: return "processing-instruction(" + test.local.value_or("") + ")";
    case kNamespace: return "namespace::" + test.local.value_or("*");
    default: return test.local ? name_of(test) : "node()";
  }
}

}  // namespace xsift::compiler
