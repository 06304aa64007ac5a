#include "tests/oracle/values.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace xsift::oracle {
namespace {

using compiler::Comparison;

double read_number(const std::string& text, const World& world) {
  static const RE2 kStrict(R"([ \t\r\n]*-?(\d+\.?\d*|\.\d+)[ \t\r\n]*)");
  static const RE2 kFriendly(R"([ \t\r\n]*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?[ \t\r\n]*)");
  static const RE2 kNear(R"([ \t\r\n]*(-|-?[\d.]*[eE][-+]?\d*)[ \t\r\n]*)");
  if (RE2::FullMatch(text, world.options.strict ? kStrict : kFriendly))
    return std::strtod(text.c_str(), nullptr);
  if (RE2::FullMatch(text, kNear)) world.corners.near_number_read = true;
  return NAN;
}

template <typename T>
bool holds(Comparison comparison, const T& left, const T& right) {
  switch (comparison) {
    case Comparison::equal: return left == right;
    case Comparison::not_equal: return left != right;
    case Comparison::less: return left < right;
    case Comparison::less_equal: return left <= right;
    case Comparison::greater: return left > right;
    case Comparison::greater_equal: return left >= right;
  }
  return false;
}

bool compare_single(Comparison comparison, const Value& left, const Value& right, bool friendly,
                    const World& world) {
  const auto* left_text = std::get_if<std::string>(&left);
  const auto* right_text = std::get_if<std::string>(&right);
  const bool texts = left_text != nullptr && right_text != nullptr;
  if (comparison == Comparison::equal || comparison == Comparison::not_equal) {
    if (std::holds_alternative<bool>(left) || std::holds_alternative<bool>(right)) {
      return holds(comparison, World::boolean(left), World::boolean(right));
    }
    if (texts) return holds(comparison, *left_text, *right_text);
  }
  const double x = world.number(left);
  const double y = world.number(right);
  if (friendly && texts && std::isnan(x) && std::isnan(y)) return holds(comparison, *left_text, *right_text);
  return holds(comparison, x, y);
}

}  // namespace

std::string format_number(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  if (number == 0) return "0";
  std::array<char, 400> digits{};
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), number, std::chars_format::fixed).ptr};
}

Nodes in_document_order(Nodes nodes) {
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

const Nodes& World::nodes(const Value& value) {
  if (!std::holds_alternative<Nodes>(value)) throw Refusal("a node-set is needed");
  return std::get<Nodes>(value);
}

NodeId World::first(const Nodes& set) const {
  if (set.size() > 1 && document[set[0]].kind == Kind::namespace_ &&
      document[set[1]].kind == Kind::namespace_) {
    corners.namespace_order = true;
  }
  return set.at(0);
}

bool World::boolean(const Value& value) {
  if (const auto* set = std::get_if<Nodes>(&value)) return !set->empty();
  if (const auto* list = std::get_if<Strings>(&value)) return !list->empty();
  if (const auto* x = std::get_if<double>(&value)) return *x != 0 && !std::isnan(*x);
  if (const auto* text = std::get_if<std::string>(&value)) return !text->empty();
  return std::get<bool>(value);
}

double World::number(const Value& value) const {
  if (const auto* x = std::get_if<double>(&value)) return *x;
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? 1 : 0;
  return read_number(string(value), *this);
}

std::string World::string(const Value& value) const {
  if (const auto* set = std::get_if<Nodes>(&value))
    return set->empty() ? "" : document.string_value(first(*set));
  if (const auto* list = std::get_if<Strings>(&value)) return list->empty() ? "" : list->front();
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  const double x = std::get<double>(value);
  std::string text = format_number(x);
  if (std::isfinite(x) && (text.size() > 9 || (x != 0 && std::abs(x) <= 1e-5)))
    corners.long_number_written = true;
  return text;
}

Strings World::strings(const Value& value) const {
  if (const auto* list = std::get_if<Strings>(&value)) return *list;
  if (!is_sequence(value)) return {string(value)};
  Strings list;
  for (const NodeId id : nodes(value)) list.push_back(document.string_value(id));
  return list;
}

bool World::compare(Comparison comparison, const Value& left, const Value& right, bool friendly) const {
  const auto members = [this](const Value& value, const Value& other) -> std::vector<Value> {
    if (!is_sequence(value)) return {value};
    if (std::holds_alternative<bool>(other)) return {Value(boolean(value))};
    const Strings list = strings(value);
    return {list.begin(), list.end()};
  };
  const std::vector<Value> rights = members(right, left);
  for (const Value& x : members(left, right)) {
    for (const Value& y : rights) {
      if (compare_single(comparison, x, y, friendly, *this)) return true;
    }
  }
  return false;
}

}  // namespace xsift::oracle
