#include "compiler/subscription/dependencies.hpp"

#include <array>
#include <set>

#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// A call of a function that may look anywhere has the whole document as a last argument.
bool is_wide_call(const Expr& expr) {
  if (expr.op != Expr::Op::invoke || expr.args.empty()) return false;
  const Expr& last = expr.args.back();
  return last.op == Expr::Op::expose && last.args.back().is_call(Function::id);
}

bool has_nodes(const Expr& expr) { return !is_atomic(expr.item_type()); }

bool call_needs_tree(const Expr& call, std::size_t argument) {
  switch (call.function) {
    case Function::exists:
    case Function::empty:
    case Function::is_position:
    case Function::name:
    case Function::local_name: return false;
    case Function::in_order:
    case Function::unite: return true;
    case Function::instance_of:
    case Function::treat: return call.tested->node.space != NodeTest::Space::any;
    default:
      return std::string_view("snbmaALPV").find(signature_of(call.function).parameter(argument)) ==
             std::string_view::npos;
  }
}

// `seen` has the functions that have been looked into.
bool looks_into_nodes(const Expr& expr, std::set<std::uint32_t>& seen) {
  if (expr.op == Expr::Op::invoke) {
    return seen.insert(expr.operand).second &&
           find_part(expr.library->definitions[expr.operand].body,
                     [&](const Expr& part) { return looks_into_nodes(part, seen); }) != nullptr;
  }
  for (std::size_t i = 0; expr.op == Expr::Op::call && i < expr.args.size(); ++i) {
    if (has_nodes(expr.args[i]) && call_needs_tree(expr, i)) return true;
  }
  return expr.op == Expr::Op::navigate || (expr.type == Type::nodes && expr.op != Expr::Op::variable);
}

bool fails_by_itself(const Expr& expr) {
  using enum Function;
  constexpr std::array kTotal{last,
                              position,
                              id,
                              local_name,
                              namespace_uri,
                              name,
                              language,
                              string,
                              language_matches,
                              concat,
                              contains,
                              starts_with,
                              ends_with,
                              substring_before,
                              substring_after,
                              count,
                              string_length,
                              substring,
                              normalize_space,
                              translate,
                              boolean,
                              lower_case,
                              upper_case,
                              string_join,
                              distinct_values,
                              not_,
                              true_,
                              false_,
                              number,
                              abs,
                              floor,
                              ceiling,
                              round,
                              sum,
                              min,
                              max,
                              avg,
                              exists,
                              empty,
                              item_at};
  const auto is_literal = [](const Expr& arg) { return arg.op == Expr::Op::literal; };
  if (expr.is_call(matches) || expr.is_call(replace) || expr.is_call(tokenize))
    return !std::all_of(expr.args.begin() + 1, expr.args.end(), is_literal);
  if (expr.op == Expr::Op::call) return std::ranges::find(kTotal, expr.function) == kTotal.end();
  return is_typed(expr.item_type()) || expr.op == Expr::Op::invoke || expr.op == Expr::Op::construct ||
         expr.op == Expr::Op::group || expr.op == Expr::Op::navigate;
}

}  // namespace

std::span<const Expr> evaluated_args(const Expr& expr) {
  if (expr.op == Expr::Op::expose) return std::span(expr.args).first(1);
  return std::span(expr.args).first(expr.args.size() - (is_wide_call(expr) ? 1 : 0));
}

bool invokes_on_input(const Expr& expr) {
  return expr.op == Expr::Op::invoke &&
         (expr.library->definitions[expr.operand].body.uses & (kUsesNode | kUsesDocument)) != 0;
}

bool mixes_types(const Expr& expr) {
  const Expr* first = window_in(expr);
  return first != nullptr && find_part(expr, [&](const Expr& part) {
                               return is_window(part) && part.text != first->text;
                             }) != nullptr;
}

void refuse_context(const Expr& expr) {
  using Op = Expr::Op;
  if (expr.op == Op::step || (expr.op == Op::root && !is_window(expr)) || expr.is_call(Function::position) ||
      expr.is_call(Function::last) || expr.is_call(Function::id)) {
    throw QueryError("this has no document to start from; start it with a variable or with docType(\"TYPE\")",
                     expr.span.begin);
  }
  const bool sets_context = expr.op == Op::path || expr.op == Op::filter || expr.op == Op::navigate;
  std::ranges::for_each(sets_context ? std::span(expr.args).first(1) : evaluated_args(expr), refuse_context);
}

bool sees_all_bindings(const Expr& clause) {
  return clause.op == Expr::Op::order || clause.op == Expr::Op::group || clause.op == Expr::Op::count;
}

bool is_per_document(const Expr& expr) {
  using Op = Expr::Op;
  if (is_window(expr)) return true;
  if (expr.args.empty() || mixes_types(expr)) return false;
  const auto rest_is_local = [&] {
    return std::none_of(expr.args.begin() + 1, expr.args.end(), [&](const Expr& arg) {
      return window_in(arg) != nullptr || sees_all_bindings(arg) ||
             (expr.op == Op::filter && arg.is_positional());
    });
  };
  switch (expr.op) {
    case Op::union_:
    case Op::intersect:
    case Op::except:
    case Op::node_set:
    case Op::sequence: return std::ranges::all_of(expr.args, is_per_document);
    case Op::path:
    case Op::filter: return is_per_document(expr.args[0]) && rest_is_local();
    case Op::flwr:
      return is_bare_for(expr.args[0]) && is_per_document(expr.args[0].args[0]) && rest_is_local();
    default:
      return expr.is_call(Function::treat) && expr.tested->may_be_empty && expr.tested->may_be_many &&
             is_per_document(expr.args[0]);
  }
}

bool needs_tree(const Expr& expr) {
  if (invokes_on_input(expr)) return true;
  if (expr.op == Expr::Op::invoke && std::ranges::none_of(evaluated_args(expr), has_nodes)) return false;
  std::set<std::uint32_t> seen;
  return looks_into_nodes(expr, seen);
}

bool may_fail(const Expr& expr) { return find_part(expr, fails_by_itself) != nullptr; }

}  // namespace xsift::compiler
