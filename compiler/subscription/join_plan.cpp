#include "compiler/subscription/join_plan.hpp"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "compiler/ir/function_signatures.hpp"
#include "compiler/resolve/resolve.hpp"
#include "compiler/rewrite/simplify.hpp"
#include "compiler/subscription/term_types.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

bool mentions_type(const Ast& ast) {
  return (ast.op == Ast::Op::call && ast.text == "docType") || std::ranges::any_of(ast.args, mentions_type);
}

// The planner knows XPath 1.0 and plain FLWR, and would misread the rest.
void refuse_unknown(const Ast& ast) {
  const auto leaves_nodes = [](const Ast& step) {
    return step.op != Ast::Op::step && step.op != Ast::Op::union_ && step.op != Ast::Op::path &&
           step.op != Ast::Op::filter;
  };
  if (ast.op >= Ast::Op::group || !ast.types.empty() ||
      (ast.op == Ast::Op::for_ && (ast.flag || ast.args.size() > 2)) ||
      (ast.op == Ast::Op::call &&
       (ast.text.find_first_of("#:") != std::string::npos || ast.text == "data")) ||
      (ast.op == Ast::Op::path && std::any_of(ast.args.begin() + 1, ast.args.end(), leaves_nodes)))
    throw QueryError("this cannot be used together with docType()", ast.span.begin);
  std::ranges::for_each(ast.args, refuse_unknown);
}

// Whether a document can make it fail, by giving it a bad pattern or replacement.
bool takes_pattern_from_data(const Ast& ast) {
  const auto is_computed = [](const Ast& arg) { return arg.op != Ast::Op::literal; };
  const bool has_pattern = ast.op == Ast::Op::call && (ast.text == "matches" || ast.text == "replace");
  return (has_pattern && std::any_of(ast.args.begin() + 1, ast.args.end(), is_computed)) ||
         std::ranges::any_of(ast.args, takes_pattern_from_data);
}

bool is_plain_step(const Ast& step) {
  if (step.op != Ast::Op::step || !step.args.empty()) return false;
  if (step.axis == Axis::descendant_or_self) return step.test.type == WrittenTest::Type::node;
  return (step.axis == Axis::child || step.axis == Axis::descendant) &&
         step.test.type == WrittenTest::Type::name;
}

bool is_downward(std::span<const Ast> steps) {
  return std::ranges::all_of(steps, is_plain_step) && steps.back().test.type == WrittenTest::Type::name;
}

bool is_structural_path(const Ast& path) {
  if (path.op != Ast::Op::path) return false;
  const Ast& start = path.args[0];
  return (start.op == Ast::Op::root || (start.op == Ast::Op::call && start.text == "docType")) &&
         is_downward(std::span(path.args).subspan(1));
}

bool has_extreme(const Expr& expr) {
  return expr.is_call(Function::min) || expr.is_call(Function::max) ||
         std::ranges::any_of(expr.args, has_extreme);
}

// The type of each outer `for` variable, in order. A number from min or max may turn out to be text.
std::vector<Type> variable_types(const Expr& query) {
  std::vector<Type> types;
  bool after_extreme = false;
  for (const Expr* flwr = &query; flwr->op == Expr::Op::flwr; flwr = &flwr->args.back()) {
    for (const Expr& clause : flwr->args) {
      if (clause.op != Expr::Op::for_ && clause.op != Expr::Op::let) continue;
      after_extreme = after_extreme || has_extreme(clause);
      if (clause.op == Expr::Op::for_)
        types.push_back(after_extreme && clause.item == Type::number ? Type::items : clause.item);
    }
  }
  return types;
}

std::size_t uses_of(const Term& term, std::uint32_t variable) {
  if (((term.variables >> variable) & 1U) == 0) return 0;
  std::size_t uses = term.variable == variable ? 1 : 0;
  for (const Term& arg : term.args) uses += uses_of(arg, variable);
  return uses;
}

std::string operand_name(std::size_t operand) { return "xsift:c" + std::to_string(operand); }

class JoinPlanner {
 public:
  JoinPlanner(std::string_view query, const Ast& ast, const Expr& resolved, const CompileOptions& options,
              bool normalise)
      : query_(query),
        options_(options),
        normalise_(normalise),
        clauses_(clauses_of(ast)),
        types_(variable_types(resolved)),
        writer_(query, levels_) {
    if (ast.op == Ast::Op::flwr || resolved.type != Type::nodes) return;
    plan_.sees_only_newest = ast.op == Ast::Op::union_ && clauses_.result.mixes_types;
    if (!plan_.sees_only_newest) bind_result();
  }

  JoinPlan plan() {
    for (std::uint32_t variable = 0; variable < clauses_.ranges.size(); ++variable) add_variable(variable);
    for (const Term& condition : clauses_.conditions) {
      check_context(condition);
      if (!add_equality(condition)) plan_.conditions.push_back(residue(condition, false));
    }
    number_classes();
    add_result();
    return std::move(plan_);
  }

 private:
  using Op = Ast::Op;

  // One side of an equality. Sides that have at most one value are the same key wherever they occur, which
  // makes equality transitive.
  struct KeyTerm {
    std::uint32_t side;
    std::string column;
    bool is_numeric;
    bool is_single;
    std::size_t leader;  // the term that stands for its class of equal keys
    std::optional<std::string> constant{};
  };

  // docType("T")//a stands for `for $x in docType("T")//a return $x`.
  void bind_result() {
    own_variable_.op = Op::variable;
    clauses_.ranges.push_back(
        std::exchange(clauses_.result, Term{.ast = &own_variable_, .variable = 0, .variables = 1}));
    types_.assign(1, Type::nodes);
  }

  static void check_context(const Term& term) {
    if (term.context == nullptr) return;
    throw QueryError("this has no document to start from; start it with a variable or with docType(\"TYPE\")",
                     term.context->span.begin);
  }

  // The one side whose variables the term uses, if it uses nothing else.
  [[nodiscard]] std::optional<std::uint32_t> side_of(const Term& term) const {
    if (term.variables == 0 || term.window != nullptr || term.inner != kNoVariable) return std::nullopt;
    const std::uint32_t side = side_of_variable_[std::countr_zero(term.variables)];
    return (term.variables & ~members_[side]) == 0 ? std::optional(side) : std::nullopt;
  }

  [[nodiscard]] bool is_over_window(const Term& term) const {
    return term.variables == 0 && term.inner == kNoVariable && is_per_document(term, types_);
  }

  static void refuse_whole_window(const Term& term) {
    if (term.window == nullptr || term.mixes_types || term.variables != 0 || term.inner != kNoVariable)
      return;
    throw QueryError(
        "this would have to see a whole window at once; let a 'for' range over a plain docType() path, and "
        "compare it with the window in 'where'",
        term.place.begin);
  }

  [[nodiscard]] Type type_of(const Term& term) const { return compiler::type_of(term, types_); }

  // `for $y in P[@id = $x/@ref]` becomes `for $y in P where $y/@id = $x/@ref`.
  void move_qualifiers(Term& range, std::uint32_t variable) {
    Term& last = range.op() == Op::path ? range.args.back() : range;
    if (last.op() != Op::step && last.op() != Op::filter) return;
    bool moving = false;
    for (Term& qualifier : std::span(last.args).subspan(last.op() == Op::filter ? 1 : 0)) {
      moving = moving || qualifier.variables != 0 || qualifier.window != nullptr;
      if (!moving) continue;
      if (const Type type = type_of(qualifier); type == Type::number || type == Type::items)
        throw QueryError("a position cannot depend on another docType(); compare values in 'where'",
                         qualifier.place.begin);
      Term condition = qualifier;
      start_at_variable(condition, variable);
      const bool splits = condition.op() == Op::and_;
      for (Term& conjunct : splits ? std::span(condition.args) : std::span(&condition, 1))
        clauses_.conditions.push_back(std::move(conjunct));
      qualifier.moved = true;
      last.gather();
      range.gather();
    }
  }

  std::uint32_t add_part(const Term& range, bool selects_nodes) {
    if (plan_.sides.size() == kMostVariables)
      throw QueryError("a subscription has at most 64 docType() paths", range.place.begin);
    plan_.sides.push_back({.type = range.window->args[0].text,
                           .selects_nodes = selects_nodes,
                           .is_structural = is_structural_path(*range.ast)});
    plan_.sides.back().ranges.push_back(writer_.text(range));
    members_.push_back(0);
    return static_cast<std::uint32_t>(plan_.sides.size() - 1);
  }

  void add_variable(std::uint32_t variable) {
    Term& range = clauses_.ranges[variable];
    check_context(range);
    if (!is_over_window(range) && !side_of(range)) move_qualifiers(range, variable);
    std::optional<std::uint32_t> side = side_of(range);
    if (side) {
      plan_.sides[*side].ranges.push_back(writer_.text(range));
    } else if (is_over_window(range)) {
      side = add_part(range, type_of(range) == Type::nodes);
    } else {
      refuse_whole_window(range);
      throw QueryError(
          "a 'for' must range over the documents of one docType(), or start from the variables of one; put "
          "the rest in 'where'",
          range.place.begin);
    }
    side_of_variable_.push_back(*side);
    levels_.push_back(static_cast<std::uint32_t>(plan_.sides[*side].ranges.size() - 1));
    members_[*side] |= std::uint64_t{1} << variable;
  }

  [[nodiscard]] bool can_fold(const Term& key_term, std::uint32_t side) const {
    if (!normalise_ || key_term.op() != Op::path || !key_term.args[0].is_variable() ||
        !std::has_single_bit(members_[side]))
      return false;
    const std::uint32_t variable = key_term.args[0].variable;
    std::size_t uses = uses_of(clauses_.result, variable);
    for (const Term& condition : clauses_.conditions) uses += uses_of(condition, variable);
    return uses == 1 && clauses_.ranges[variable].op() == Op::path &&
           key_term.args[0].place.begin == key_term.ast->span.begin &&
           key_term.args[0].place.begin == key_term.args[0].ast->span.begin;
  }

  // Returns the leader of the term's class of equal keys.
  std::size_t add_side(const Term& term, bool is_numeric) {
    const Type type = type_of(term);
    const bool is_attribute = term.op() == Op::path && term.args.size() == 2 && term.args[0].is_variable() &&
                              term.args[1].op() == Op::step && term.args[1].ast->axis == Axis::attribute &&
                              term.args[1].ast->test.type == WrittenTest::Type::name &&
                              term.args[1].ast->test.local != "*" && term.args[1].ast->test.prefix.empty();
    KeyTerm key_term{
        .side = *side_of(term),
        .column = writer_.text(term),
        .is_numeric = is_numeric,
        .is_single = term.is_variable() || is_attribute || type == Type::string || type == Type::number,
        .leader = key_terms_.size()};
    if (can_fold(term, key_term.side)) {
      JoinPlan::Side& side = plan_.sides[key_term.side];
      side.ranges[0] += std::exchange(key_term.column, std::string(kOwnNode)).substr(kOwnNode.size());
      side.is_structural = side.is_structural && is_downward(std::span(term.ast->args).subspan(1));
    }
    for (const KeyTerm& other : key_terms_) {
      if (key_term.is_single && other.side == key_term.side && other.is_numeric == is_numeric &&
          other.column == key_term.column)
        return other.leader;
    }
    key_terms_.push_back(std::move(key_term));
    return key_terms_.size() - 1;
  }

  [[nodiscard]] std::optional<std::string> constant_of(const Term& term) const {
    if (term.op() == Op::literal) return term.ast->text;
    if (term.op() == Op::number) {
      const std::string_view written =
          query_.substr(term.ast->span.begin, term.ast->span.end - term.ast->span.begin);
      return std::string(written);
    }
    const bool is_given = term.op() == Op::variable && !term.is_variable() && term.inner == kNoVariable;
    return is_given ? std::optional(options_.variables.at(term.ast->text)) : std::nullopt;
  }

  [[nodiscard]] bool can_be_key(const Term& term) const {
    const Type type = type_of(term);
    return side_of(term) && type != Type::boolean && type != Type::items;
  }

  // Whether the classes now say all that the condition does.
  bool add_equality(const Term& condition) {
    if (condition.op() != Op::compare || condition.ast->comparison != Comparison::equal) return false;
    const bool in_order = can_be_key(condition.args[0]);
    const Term& left = condition.args[in_order ? 0 : 1];
    const Term& right = condition.args[in_order ? 1 : 0];
    if (!can_be_key(left)) return false;
    const bool is_numeric = type_of(left) == Type::number || type_of(right) == Type::number;
    if (std::optional<std::string> constant = constant_of(right)) {
      return (!is_numeric || right.op() == Op::number) &&
             fix(add_side(left, is_numeric), std::move(constant));
    }
    if (!can_be_key(right) || side_of(left) == side_of(right)) return false;
    const std::size_t kept = add_side(left, is_numeric);
    const std::size_t merged = add_side(right, is_numeric);
    if (!fix(kept, key_terms_[merged].constant)) return false;
    for (KeyTerm& key_term : key_terms_) {
      if (key_term.leader == merged) key_term.leader = kept;
    }
    return true;
  }

  // Fixes the class to a constant. Returns false if it already has a different one.
  bool fix(std::size_t leader, std::optional<std::string> constant) {
    std::optional<std::string>& own = key_terms_[leader].constant;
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
      plan_.sides[key_term.side].keys.push_back({std::move(key_term.column), numbers[key_term.leader]});
  }

  // Comparisons with constants stay out of the network, so subscriptions that differ in them share columns.
  [[nodiscard]] bool needs_document(const Term& term) const {
    if (term.variable != kNoVariable) return true;
    if (term.op() != Op::call)
      return term.op() == Op::flwr || term.op() == Op::is || type_of(term) == Type::nodes;
    const Signature* signature = find_signature(term.ast->text);
    return signature == nullptr || signature->parameters == "N" || term.is_call("count") ||
           term.is_call("exists") || term.is_call("empty");
  }

  void write_operand(const Term& term, JoinPlan::Operand operand, JoinPlan::Residue& residue,
                     std::string& out) {
    if (const std::optional<std::uint32_t> side = side_of(term)) {
      operand.side = *side;
      operand.column = writer_.text(term);
      operand.type = type_of(term);
    } else if (is_over_window(term) && type_of(term) == Type::nodes) {
      operand.side = add_part(term, true);
      operand.column = kOwnNode;
      plan_.sides.back().is_whole = true;
    } else if (term.inner != kNoVariable) {
      throw QueryError(
          "a path cannot use a variable of this nested 'for' or 'let', which reaches across documents; bind "
          "it among the first clauses",
          term.place.begin);
    } else {
      refuse_whole_window(term);
      throw QueryError(
          "a path here can use the variables of only one docType() 'for'; bind its nodes in a 'for' among "
          "the first clauses, and compare them in 'where'",
          term.place.begin);
    }
    out.append("$").append(operand_name(residue.operands.size()));
    residue.operands.push_back(std::move(operand));
  }

  void write_residue(const Term& whole, bool is_copied, JoinPlan::Residue& residue, std::string& text) {
    writer_.write(
        whole,
        [&](const Term& term, std::string& out) {
          if (term.op() == Op::is && !side_of(term)) {
            out += '(';
            write_operand(term.args[0], {.is_identity = true}, residue, out);
            write_operand(term.args[1], {.is_identity = true}, residue, out.append(" = "));
            out += ')';
          } else if (needs_document(term) && (side_of(term) || type_of(term) == Type::nodes)) {
            write_operand(term, {.is_copied = is_copied}, residue, out);
          } else if (is_copied &&
                     (term.op() == Op::call || term.op() == Op::compare || term.op() == Op::attribute)) {
            write_residue(term, false, residue, out);
          } else {
            return false;
          }
          return true;
        },
        text);
  }

  JoinPlan::Residue residue(const Term& term, bool is_result) {
    JoinPlan::Residue residue{.position = term.place.begin};
    // Nodes are reported once and in order anyway, so a union across documents is their sequence.
    const bool is_split = is_result && term.op() == Op::union_ && !side_of(term);
    for (const Term& piece : is_split ? std::span(term.args) : std::span(&term, 1)) {
      residue.text += !residue.text.empty() ? ", " : is_result ? "(" : "boolean((";
      write_residue(piece, is_result, residue, residue.text);
    }
    residue.text += is_result ? ")" : "))";
    return residue;
  }

  void add_result() {
    check_context(clauses_.result);
    plan_.result = residue(clauses_.result, true);
    plan_.returns_operand = plan_.result.text == "($" + operand_name(0) + ")" &&
                            plan_.result.operands[0].type == Type::nodes &&
                            !plan_.sides[plan_.result.operands[0].side].is_whole;
    std::uint64_t reported = clauses_.result.variables;
    for (std::size_t variable = levels_.size(); variable-- > 0;) {
      if (((reported >> variable) & 1U) != 0) reported |= clauses_.ranges[variable].variables;
    }
    for (std::size_t variable = 0; variable < levels_.size(); ++variable) {
      if (((reported >> variable) & 1U) != 0)
        plan_.reported.push_back({side_of_variable_[variable], levels_[variable]});
    }
  }

  std::string_view query_;
  const CompileOptions& options_;
  bool normalise_;
  Ast own_variable_;
  Clauses clauses_;
  std::vector<Type> types_;                      // by variable
  std::vector<std::uint32_t> side_of_variable_;  // by variable
  std::vector<std::uint32_t> levels_;            // by variable
  std::vector<std::uint64_t> members_;           // the variables of each side
  TermWriter writer_;
  std::vector<KeyTerm> key_terms_;
  JoinPlan plan_;
};

}  // namespace

JoinPlan plan_subscription(std::string_view query, CompileOptions options, bool normalise) {
  options.document_types = true;
  const Ast ast = parse(query, options.syntax);
  const Expr resolved = resolve(ast, options);
  if (mentions_type(ast)) {
    refuse_unknown(ast);
    JoinPlan plan = JoinPlanner(query, ast, resolved, options, normalise).plan();
    if (takes_pattern_from_data(ast)) {
      for (JoinPlan::Side& side : plan.sides) side.owner = query;
    }
    return plan;
  }
  JoinPlan plan{.result = {.operands = {{.column = std::string(kOwnNode), .is_copied = true}}}};
  plan.sides.push_back({.ranges = {std::string(query)}, .is_structural = is_structural_path(ast)});
  return plan;
}

Expr compile_residue(const JoinPlan::Residue& residue, const CompileOptions& options) {
  std::vector<std::pair<std::string, Type>> operands;
  for (const JoinPlan::Operand& operand : residue.operands) {
    const bool is_scalar =
        operand.type == Type::boolean || operand.type == Type::number || operand.type == Type::string;
    operands.emplace_back(operand_name(operands.size()), is_scalar ? operand.type : Type::items);
  }
  try {
    return simplify(resolve(parse(residue.text, Syntax::xpath), options, operands));
  } catch (const QueryError& error) {
    throw QueryError("across documents, " + error.cause(), residue.position);
  }
}

}  // namespace xsift::compiler
