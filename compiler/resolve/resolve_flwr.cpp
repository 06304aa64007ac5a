// FLWR and what is written in terms of it: each variable gets a slot and a type.
#include <algorithm>
#include <set>
#include <utility>

#include "compiler/resolve/resolver.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// Without a limit, one `let` after another could double the query each time.
constexpr std::size_t kLargestInlined = 32;

std::size_t parts_in(const Expr& expr) {
  std::size_t parts = 1;
  for (const Expr& arg : expr.args) parts += parts_in(arg);
  return parts;
}

// The clause and those after it that only continue it, after commas.
std::span<const Ast> keys_from(std::span<const Ast> clauses) {
  const auto end =
      std::find_if_not(clauses.begin() + 1, clauses.end(), [](const Ast& key) { return key.continues; });
  return {clauses.begin(), end};
}

// A group need not gather the values of a variable that nothing after it uses.
void drop_unused_members(std::vector<Expr>& clauses) {
  std::set<std::uint32_t> used;
  for (auto clause = clauses.rbegin(); clause != clauses.rend(); ++clause) {
    if (clause->op == Expr::Op::group) {
      std::vector<Expr>& lets = clause->args;
      lets.erase(std::remove_if(lets.begin() + clause->operand, lets.end(),
                                [&](const Expr& let) { return !used.contains(let.operand); }),
                 lets.end());
      refresh(*clause);
    }
    used.insert(clause->free.begin(), clause->free.end());
  }
}

}  // namespace

bool is_inlined(const Expr& value) {
  return (value.uses | kUsesDocument) == kUsesDocument && !may_be_absent(value) &&
         parts_in(value) <= kLargestInlined;
}

// Makes the clause, and sets `variable` to what it binds.
Expr Resolver::let(Expr value, Expr& variable) {
  // Only a sequence can say that there is no value.
  if (may_be_absent(value) && value.type == Type::number)
    value = make_items(Expr::Op::sequence, list_of(value), value.span);
  variable = new_variable(value.type, value.item);
  variable.textual = is_written_text(value);
  variable.span = value.span;
  Expr clause = make_expr(Expr::Op::let, Type::items, std::move(value));
  clause.operand = variable.operand;
  return clause;
}

std::optional<Expr> Resolver::binding(const Ast& clause, bool may_inline) {
  const Ast& name = clause.args[0];
  Expr value = resolve(clause.args[1]);
  if (!name.types.empty()) {
    SequenceType type = sequence_type(name.types[0]);
    if (clause.op == Ast::Op::for_) type.may_be_empty = type.may_be_many = true;
    if (clause.op == Ast::Op::group)
      value = make_typed_call(Function::data, list_of(std::move(value)), name.span);
    value = type_call(Function::treat, std::move(value), std::move(type));
  }
  if (clause.op != Ast::Op::for_) {
    if (may_inline && is_inlined(value)) {
      scope_.emplace_back(name.text, std::move(value));
      return std::nullopt;
    }
    return let(std::move(value), scope_.emplace_back(name.text, Expr{}).second);
  }
  Expr variable =
      clause.flag ? new_variable(Type::items, value.item_type()) : new_variable(value.item_type());
  variable.textual = is_written_text(value);
  Expr bound = make_expr(Expr::Op::for_, Type::items, std::move(value));
  bound.operand = variable.operand;
  bound.textual = clause.flag;
  scope_.emplace_back(name.text, std::move(variable));
  if (clause.args.size() > 2) {
    declare(clause.args[2].text, Type::number);
    bound.position = scope_.back().second.operand;
  }
  return bound;
}

Expr Resolver::order_key(const Ast& key) {
  Expr value = resolve(key.args[0]);
  // A numeric key is left as it is, since min and max may give text.
  const bool is_text = value.item_type() != Type::number && !is_typed(value.item_type()) && !key.flag;
  if (is_text) value = converted(std::move(value), Type::string);
  Expr expr = make_expr(key.op == Ast::Op::ascending ? Expr::Op::ascending : Expr::Op::descending,
                        Type::string, std::move(value));
  expr.textual = key.flag;
  return expr;
}

// `outer` is the size that the scope had before this FLWR.
void Resolver::group(std::span<const Ast> keys, std::size_t outer, std::vector<Expr>& clauses) {
  for (const Ast& key : keys) {
    if (key.args.size() > 1) clauses.push_back(binding(key, false).value_or(Expr{}));
  }
  std::map<std::string, Expr> members;
  for (const auto& [name, variable] : std::span(scope_).subspan(outer)) members[name] = variable;
  std::vector<Expr> lets;
  const auto rebind = [&](const std::string& name, Expr value, Type item) {
    scope_.emplace_back(name, new_variable(Type::items, item));
    lets.push_back(make_expr(Expr::Op::let, Type::items, std::move(value)));
    lets.back().operand = scope_.back().second.operand;
  };
  std::set<std::string> names;
  for (const Ast& key : keys) {
    const Ast& name = key.args[0];
    if (!members.contains(name.text))
      throw QueryError(
          "$" + name.text + " is not a variable of this FLWR; write 'group by $" + name.text + " := ...'",
          name.span.begin);
    if (!names.insert(name.text).second) continue;
    const Expr& variable = members[name.text];
    rebind(name.text, make_typed_call(Function::data, list_of(variable), key.span),
           plain_item(variable.item_type()));
  }
  for (const auto& [name, variable] : members) {
    if (!names.contains(name)) rebind(name, variable, variable.item_type());
  }
  clauses.push_back(make_expr(Expr::Op::group, Type::items, std::move(lets), keys[0].span));
  clauses.back().operand = static_cast<std::uint32_t>(names.size());
}

Expr Resolver::flwr(const Ast& ast) {
  const std::size_t outer = scope_.size();
  // After `group by`, even a variable with a constant value has it once for each member of the group.
  const bool may_inline = std::ranges::count(ast.args, Ast::Op::group, &Ast::op) == 0;
  std::vector<Expr> args;
  for (auto rest = std::span(ast.args).first(ast.args.size() - 1); !rest.empty();) {
    const std::span<const Ast> keys = keys_from(rest);
    const Ast& clause = keys[0];
    rest = rest.subspan(keys.size());
    if (clause.op == Ast::Op::for_ || clause.op == Ast::Op::let) {
      if (std::optional<Expr> bound = binding(clause, may_inline)) args.push_back(std::move(*bound));
    } else if (clause.op == Ast::Op::where) {
      args.push_back(
          make_expr(Expr::Op::where, Type::boolean, converted(resolve(clause.args[0]), Type::boolean)));
    } else if (clause.op == Ast::Op::count) {
      declare(clause.args[0].text, Type::number);
      args.push_back(make_expr(Expr::Op::count, Type::number, std::vector<Expr>{}, clause.span));
      args.back().operand = scope_.back().second.operand;
    } else if (clause.op == Ast::Op::group) {
      group(keys, outer, args);
    } else {
      std::vector<Expr> resolved;
      for (const Ast& key : keys) resolved.push_back(order_key(key));
      args.push_back(make_expr(Expr::Op::order, Type::string, std::move(resolved), clause.span));
    }
  }
  args.push_back(resolve(ast.args.back()));
  scope_.resize(outer);
  drop_unused_members(args);
  return args.size() == 1 ? std::move(args[0]) : make_items(Expr::Op::flwr, std::move(args), ast.span);
}

Expr Resolver::quantified(const Ast& ast) {
  const std::size_t outer = scope_.size();
  const bool is_some = ast.op == Ast::Op::some;
  std::vector<Expr> args;
  for (const Ast& clause : std::span(ast.args).first(ast.args.size() - 1))
    args.push_back(binding(clause, false).value_or(Expr{}));
  Expr test = converted(resolve(ast.args.back()), Type::boolean);
  scope_.resize(outer);
  if (!is_some) test = make_call(Function::not_, Type::boolean, std::move(test));
  args.push_back(make_expr(Expr::Op::where, Type::boolean, std::move(test)));
  args.push_back(make_call(Function::true_, Type::boolean, ast.span));
  return make_typed_call(is_some ? Function::exists : Function::empty,
                         list_of(make_items(Expr::Op::flwr, std::move(args), ast.span)), ast.span);
}

Expr Resolver::conditional(const Ast& ast) {
  std::vector<Expr> args = all(ast.args);
  args[0] = converted(std::move(args[0]), Type::boolean);
  return make_items(Expr::Op::if_, std::move(args), ast.span);
}

// A switch or typeswitch is a `let` of its operand around one `if` with many branches.
Expr Resolver::selection(const Ast& ast) {
  Expr operand;
  Expr tested = resolve(ast.args[0]);
  if (ast.op == Ast::Op::typeswitch) tested = with_literal_types(std::move(tested));
  std::vector<Expr> clauses = list_of(let(std::move(tested), operand));
  std::vector<Expr> branches;
  for (const Ast& branch : std::span(ast.args).subspan(1)) {
    if (branch.op != Ast::Op::case_) {
      branches.push_back(resolve(branch));
      continue;
    }
    std::vector<Expr> tests;
    tests.reserve(branch.types.size() + branch.args.size());
    for (const WrittenType& type : branch.types)
      tests.push_back(type_call(Function::instance_of, operand, sequence_type(type)));
    for (const Ast& value : std::span(branch.args).first(branch.args.size() - 1))
      tests.push_back(make_typed_call(Function::same_key, list_of(operand, resolve(value)), value.span));
    if (!tests.empty())
      branches.push_back(make_expr(Expr::Op::or_, Type::boolean, std::move(tests), branch.span));
    // A branch may treat its variable as something that the operand never is, so it has no narrower type.
    Expr named = operand;
    named.type = Type::items;
    named.item = Type::any;
    scope_.emplace_back(branch.text, std::move(named));
    branches.push_back(resolve(branch.args.back()));
    scope_.pop_back();
  }
  clauses.push_back(make_items(Expr::Op::if_, std::move(branches), ast.span));
  return make_items(Expr::Op::flwr, std::move(clauses), ast.span);
}

}  // namespace xsift::compiler
