#include "compiler/subscription/join_plan.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "compiler/resolve/resolve.hpp"
#include "compiler/resolve/typing.hpp"
#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/subscription/residue.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

bool mentions_type(const Ast& ast) {
  return (ast.op == Ast::Op::call && ast.text == "docType") || std::ranges::any_of(ast.args, mentions_type);
}

// Refuses what would be answered wrongly anywhere in a subscription, or in one with docType().
void refuse_unfit(const Expr& query, bool has_types) {
  const auto refuse = [&](const Expr& part) {
    if (part.op == Expr::Op::construct && part.test.kinds == kRoot)
      throw QueryError("a subscription cannot construct a document; construct an element", part.span.begin);
    if (part.is_call(Function::line_number))
      throw QueryError("a subscription cannot use line-number(), since a document comes without its place",
                       part.span.begin);
    if (has_types && (part.is_call(Function::current_date) || part.is_call(Function::current_date_time) ||
                      part.is_call(Function::generate_id)))
      throw QueryError(std::string(signature_of(part.function).name) +
                           "() holds for one document only, and cannot be used beside docType()",
                       part.span.begin);
    return false;
  };
  find_part(query, refuse);
  const Expr* call = find_part(query, [](const Expr& part) { return part.op == Expr::Op::invoke; });
  if (call == nullptr) return;
  for (const Definition& definition : call->library->definitions) {
    find_part(definition.body, refuse);
    if (const Expr* window = window_in(definition.body))
      throw QueryError("the prolog cannot use docType() here; write it in the subscription's body",
                       window->span.begin);
  }
}

std::size_t uses_of(const Expr& expr, std::uint32_t slot) {
  if (!expr.uses_slot(slot)) return 0;
  std::size_t uses = expr.op == Expr::Op::variable ? 1 : 0;
  for (const Expr& arg : expr.args) uses += uses_of(arg, slot);
  return uses;
}

// Makes the relative paths of a qualifier start at a variable.
void start_at(const Expr& variable, Expr& qualifier) {
  change_starts(qualifier, [&](Expr& start) {
    if (start.op != Expr::Op::step) return;
    const Span span = start.span;
    if (start.is_self()) {
      start = variable;
    } else {
      start = make_expr(Expr::Op::path, Type::nodes, list_of(variable, std::move(start)), span);
    }
    start.span = span;
  });
}

class JoinPlanner {
 public:
  JoinPlanner(Sides sides, Expr query, const Ast& body, bool normalise)
      : sides_(std::move(sides)), normalise_(normalise), clauses_(clauses_of(std::move(query), body)) {
    const Expr& result = clauses_.result;
    if (body.op == Ast::Op::flwr) return;
    plan_.sees_only_newest = result.op == Op::union_ && mixes_types(result);
    if (result.type == Type::nodes ? !plan_.sees_only_newest
                                   : result.op == Op::flwr && is_per_document(result))
      bind_result();
  }

  JoinPlan plan() {
    for (Expr& clause : clauses_.fors) add_variable(std::move(clause));
    // Lifting adds conditions, which may be lifted in their turn.
    for (std::size_t i = 0; i < clauses_.conditions.size();) i += lift_quantifier(i) ? 0 : 1;
    lift_result();
    for (const Expr& condition : clauses_.conditions) {
      refuse_context(condition);
      if (!add_equality(condition)) plan_.conditions.push_back(residue_of(condition, false, sides_));
    }
    number_classes();
    refuse_context(clauses_.result);
    plan_.result = residue_of(clauses_.result, true, sides_);
    plan_.returns_operand = plan_.result.expr.op == Op::variable && clauses_.result.type == Type::nodes &&
                            !sides_[plan_.result.operands[0].side].is_whole;
    plan_.reported = sides_.variables_behind(clauses_.result);
    plan_.sides = sides_.take();
    return std::move(plan_);
  }

 private:
  using Op = Expr::Op;

  // One side of an equality. Sides that have at most one value are the same key wherever they occur, which
  // makes equality transitive.
  struct KeyTerm {
    std::uint32_t side;
    JoinPlan::Piece column;
    bool is_numeric;
    std::size_t leader;  // the term that stands for its class of equal keys
    std::optional<Constant> constant{};
  };

  // docType("T")//a stands for `for $x in docType("T")//a return $x`.
  void bind_result() {
    constexpr std::uint32_t kUnusedSlot = kNoSlot - 1;
    const Expr& items = clauses_.result;
    const Type item = items.item_type();
    Expr variable = make_variable(kUnusedSlot, std::min(item, Type::items), item, items.span);
    clauses_.fors.push_back(
        make_expr(Op::for_, Type::items, std::exchange(clauses_.result, std::move(variable))));
    clauses_.fors.back().operand = kUnusedSlot;
  }

  // `for $y in P[@id = $x/@ref]` becomes `for $y in P where $y/@id = $x/@ref`.
  void move_qualifiers(Expr& clause) {
    Expr& range = clause.args[0];
    Expr& last = range.op == Op::path ? range.args.back() : range;
    if ((last.op != Op::step && last.op != Op::filter) || !is_bare_for(clause)) return;
    const auto first =
        std::find_if(last.args.begin() + (last.op == Op::filter ? 1 : 0), last.args.end(),
                     [](const Expr& qualifier) { return !qualifier.free.empty() || window_in(qualifier); });
    for (Expr& qualifier : std::span(first, last.args.end())) {
      if (qualifier.is_positional())
        throw QueryError("a position cannot depend on another docType(); compare values in 'where'",
                         qualifier.span.begin);
      start_at(make_variable(clause.operand, Type::nodes, Type::items, range.span), qualifier);
      clauses_.add_condition(std::move(qualifier));
    }
    last.args.erase(first, last.args.end());
    if (last.op == Op::filter && last.args.size() == 1) last = Expr(std::move(last.args[0]));
    refresh(last);
    refresh(range);
  }

  void add_variable(Expr clause) {
    const Expr& range = clause.args[0];
    refuse_context(range);
    if (!is_over_window(range) && !sides_.side_of(range)) move_qualifiers(clause);
    if (sides_.side_of(range) || (is_over_window(range) && is_bare_for(clause))) {
      sides_.add_variable(clause);
      return;
    }
    refuse_whole_window(range);
    throw QueryError(
        "a 'for' must range over the documents of one docType(), or start from the variables of one; put "
        "the rest in 'where'",
        range.span.begin);
  }

  // Whether the loop reaches across documents from the nodes of one. Its variable can then join their side.
  [[nodiscard]] bool can_lift(const Expr& loop) const {
    return loop.op == Op::flwr && !sides_.side_of(loop) && loop.args[0].op == Op::for_ &&
           sides_.side_of(loop.args[0].args[0]) && follows_own_variables(loop);
  }

  // `where some $b in $x/b satisfies C` becomes `for $b in $x/b where C`, which `return` cannot tell apart.
  bool lift_quantifier(std::size_t index) {
    Expr& condition = clauses_.conditions[index];
    if (!condition.is_call(Function::exists) || !can_lift(condition.args[0])) return false;
    Expr& loop = condition.args[0];
    const auto is_for = [](const Expr& clause) { return clause.op == Op::for_; };
    const auto where = std::ranges::find_if_not(loop.args, is_for);
    if (where->op != Op::where || !where[1].is_call(Function::true_)) return false;
    add_variable(std::move(loop.args[0]));
    loop.args.erase(loop.args.begin());
    refresh(loop);
    refresh(condition);
    if (is_for(loop.args[0])) return true;
    Expr test = std::move(loop.args[0].args[0]);
    clauses_.conditions.erase(clauses_.conditions.begin() + static_cast<std::ptrdiff_t>(index));
    clauses_.add_condition(std::move(test));
    return true;
  }

  // `return $x/b/concat(@k, $y)` becomes `for $b in $x/b return concat($b/@k, $y)`.
  void lift_result() {
    Expr& loop = clauses_.result;
    if (!can_lift(loop) || loop.args.size() != 2 || !loop.args[1].uses_slot(loop.args[0].operand)) return;
    add_variable(std::move(loop.args[0]));
    loop = Expr(std::move(loop.args[1]));
  }

  [[nodiscard]] bool can_fold(const Expr& key, std::uint32_t side) {
    const std::vector<JoinPlan::Range>& ranges = sides_[side].ranges;
    if (!normalise_ || key.op != Op::path || key.args[0].op != Op::variable || ranges.size() != 1 ||
        ranges[0].items.expr.op != Op::path)
      return false;
    std::size_t uses = uses_of(clauses_.result, key.args[0].operand);
    for (const Expr& condition : clauses_.conditions) uses += uses_of(condition, key.args[0].operand);
    return uses == 1;
  }

  static bool is_single(const Expr& key) {
    if (key.op != Op::path)
      return key.op == Op::variable || key.type == Type::string || key.type == Type::number;
    const NodeTest& test = key.args[1].test;
    return key.args.size() == 2 && key.args[0].op == Op::variable && key.args[1].op == Op::step &&
           key.args[1].axis == Axis::child && test.kinds == kAttribute && test.local &&
           test.space != NodeTest::Space::any;
  }

  // Returns the leader of the term's class of equal keys.
  std::size_t add_key(const Expr& key, bool is_numeric) {
    const std::uint32_t side = sides_.side_of(key).value_or(0);
    const bool folds = can_fold(key, side);
    if (folds) sides_.extend_range(side, std::span(key.args).subspan(1));
    JoinPlan::Piece column = sides_.column(side, folds ? key.args[0] : key);
    for (const KeyTerm& other : key_terms_) {
      if (is_single(key) && other.side == side && other.is_numeric == is_numeric &&
          other.column.key == column.key)
        return other.leader;
    }
    key_terms_.push_back({side, std::move(column), is_numeric, key_terms_.size()});
    return key_terms_.size() - 1;
  }

  [[nodiscard]] bool can_be_key(const Expr& expr) const {
    return sides_.side_of(expr) &&
           (expr.type == Type::number ? sides_.is_surely_number(expr) : expr.gives_only_texts());
  }

  // Whether the classes now say all that the condition does.
  bool add_equality(const Expr& condition) {
    if (condition.op != Op::compare || condition.comparison != Comparison::equal) return false;
    const bool in_order = can_be_key(condition.args[0]);
    const Expr& left = condition.args[in_order ? 0 : 1];
    const Expr& right = condition.args[in_order ? 1 : 0];
    if (!can_be_key(left)) return false;
    const bool is_numeric = left.type == Type::number || right.type == Type::number;
    if (right.op == Op::number) return fix(add_key(left, true), right.number);
    if (right.op == Op::literal) return !is_numeric && fix(add_key(left, false), right.text);
    if (!can_be_key(right) || sides_.side_of(left) == sides_.side_of(right)) return false;
    const std::size_t kept = add_key(left, is_numeric);
    const std::size_t merged = add_key(right, is_numeric);
    if (!fix(kept, key_terms_[merged].constant)) return false;
    for (KeyTerm& key_term : key_terms_) {
      if (key_term.leader == merged) key_term.leader = kept;
    }
    return true;
  }

  // Fixes the class to a constant. Returns false if it already has a different one.
  bool fix(std::size_t leader, std::optional<Constant> constant) {
    std::optional<Constant>& own = key_terms_[leader].constant;
    if (own && constant) return own == constant;
    if (constant) own = std::move(constant);
    return true;
  }

  void number_classes() {
    std::vector<std::uint32_t> numbers(key_terms_.size());
    for (std::size_t i = 0; i < key_terms_.size(); ++i) {
      if (key_terms_[i].leader != i) continue;
      numbers[i] = static_cast<std::uint32_t>(plan_.classes.size());
      plan_.classes.push_back(
          {.is_numeric = key_terms_[i].is_numeric, .constant = std::move(key_terms_[i].constant)});
    }
    for (KeyTerm& key_term : key_terms_)
      sides_[key_term.side].keys.push_back({std::move(key_term.column), numbers[key_term.leader]});
  }

  Sides sides_;
  bool normalise_;
  Clauses clauses_;
  std::vector<KeyTerm> key_terms_;
  JoinPlan plan_;
};

}  // namespace

JoinPlan plan_subscription(std::string_view query, CompileOptions options, bool normalise) {
  options.document_types = true;
  const Ast ast = parse(query, options.syntax);
  const Ast& body = ast.op == Ast::Op::module ? ast.args.back() : ast;
  Expr resolved = resolve(ast, options);
  const bool has_types = mentions_type(body) || window_in(resolved) != nullptr;
  refuse_unfit(resolved, has_types);
  // The definitions are optimised last, since the planner reads them as they are resolved.
  const Expr* call = find_part(resolved, [](const Expr& part) { return part.op == Expr::Op::invoke; });
  const Expr prolog{.library = call != nullptr ? call->library : nullptr};
  Sides sides(query, options.strict || !options.namespaces.empty());
  JoinPlan plan;
  if (has_types) {
    plan = JoinPlanner(std::move(sides), std::move(resolved), body, normalise).plan();
  } else {
    plan.result.operands.push_back(
        {.column = sides.own_column(sides.add_side(std::move(resolved))), .is_copied = true});
    plan.sides = sides.take();
    plan.sides[0].selects_nodes = true;
  }
  if (plan.sides.empty()) throw QueryError("nothing uses this subscription's docType()", body.span.begin);
  optimise_definitions(prolog);
  return plan;
}

}  // namespace xsift::compiler
