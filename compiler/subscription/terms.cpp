#include "compiler/subscription/terms.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// Whether this is a call with an implied argument, as name() stands for name(.).
bool implies_context_node(const Ast& ast) {
  return ast.op == Ast::Op::call && ast.args.empty() && ast.text != "position" && ast.text != "last";
}

bool needs_context(const Ast& ast) {
  if (ast.op == Ast::Op::root || ast.op == Ast::Op::step) return true;
  if (ast.op != Ast::Op::call || ast.text == "true" || ast.text == "false") return false;
  return ast.args.empty() || ast.text == "lang" || ast.text == "id" || ast.text == "doc" ||
         ast.text == "document";
}

class ClauseReader {
 public:
  Clauses read(const Ast& query) {
    const Ast* rest = &query;
    for (; rest->op == Ast::Op::flwr; rest = &rest->args.back()) {
      for (const Ast& clause : std::span(rest->args).first(rest->args.size() - 1)) read_clause(clause);
    }
    clauses_.result = term_of(*rest);
    return std::move(clauses_);
  }

 private:
  // Without these limits, each `let` in a row could double the query, or deepen it.
  static constexpr std::size_t kMostTerms = 1U << 17U;
  static constexpr std::size_t kDeepestTerm = 600;

  struct Binding {
    std::string_view name;
    std::uint32_t variable = kNoVariable;
    std::uint32_t inner = kNoVariable;
    Term value{};  // the value of a `let`
  };

  void read_clause(const Ast& clause) {
    if (clause.op == Ast::Op::where) {
      add_conditions(term_of(clause.args[0]));
    } else if (clause.op == Ast::Op::let) {
      scope_.push_back({.name = clause.args[0].text, .value = term_of(clause.args[1])});
    } else if (clause.op != Ast::Op::for_) {
      throw QueryError("a subscription reports the oldest document first, and takes no 'order by'",
                       clause.span.begin);
    } else if (clauses_.ranges.size() == kMostVariables) {
      throw QueryError("a subscription has at most 64 'for' variables", clause.span.begin);
    } else {
      const auto variable = static_cast<std::uint32_t>(clauses_.ranges.size());
      clauses_.ranges.push_back(term_of(clause.args[1]));
      scope_.push_back({.name = clause.args[0].text, .variable = variable});
    }
  }

  void add_conditions(Term term) {
    if (term.op() != Ast::Op::and_) {
      clauses_.conditions.push_back(std::move(term));
      return;
    }
    for (Term& arg : term.args) add_conditions(std::move(arg));
  }

  void count(const Term& copied, std::size_t depth, const Ast& use) {
    if (++terms_ > kMostTerms || depth > kDeepestTerm)
      throw QueryError("with each 'let' put in its place, the subscription is too large", use.span.begin);
    for (const Term& arg : copied.args) count(arg, depth + 1, use);
  }

  Term variable(const Ast& ast, std::size_t depth) {
    const auto bound =
        std::find_if(scope_.rbegin(), scope_.rend(), [&](const Binding& b) { return b.name == ast.text; });
    Term term{.ast = &ast, .place = ast.span};
    if (bound == scope_.rend()) return term;
    if (bound->value.ast != nullptr) {
      count(bound->value, depth, ast);
      term = bound->value;
      term.place = ast.span;
      return term;
    }
    term.variable = bound->variable;
    term.inner = bound->inner;
    term.gather();
    return term;
  }

  Term term_of(const Ast& ast, std::size_t depth = 0) {
    if (ast.op == Ast::Op::variable) return variable(ast, depth);
    Term term{.ast = &ast, .place = ast.span};
    const std::size_t outer_scope = scope_.size();
    const std::uint32_t first_inner = inner_;
    term.args.reserve(ast.args.size());
    if (ast.op == Ast::Op::for_ || ast.op == Ast::Op::let) {
      Term value = term_of(ast.args[1], depth + 1);
      scope_.push_back({.name = ast.args[0].text, .inner = inner_++});
      term.args.push_back(variable(ast.args[0], depth));
      term.args.push_back(std::move(value));
    } else {
      for (const Ast& arg : ast.args) term.args.push_back(term_of(arg, depth + 1));
    }
    term.gather();
    if (ast.op == Ast::Op::flwr) {
      scope_.resize(outer_scope);
      // Inner variables are numbered as they are bound, so those from here on are its own.
      if (term.inner >= first_inner) term.inner = kNoVariable;
    }
    return term;
  }

  Clauses clauses_;
  std::vector<Binding> scope_;
  std::uint32_t inner_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace

bool Term::shares_context(std::size_t arg) const {
  if (op() == Ast::Op::step) return false;
  return arg == 0 || (op() != Ast::Op::path && op() != Ast::Op::filter);
}

void Term::gather() {
  variables = variable != kNoVariable ? std::uint64_t{1} << variable : 0;
  window = is_call("docType") ? ast : nullptr;
  context = variable == kNoVariable && needs_context(*ast) ? ast : nullptr;
  mixes_types = false;
  for (std::size_t i = 0; i < args.size(); ++i) {
    const Term& arg = args[i];
    if (arg.moved) continue;
    variables |= arg.variables;
    inner = std::min(inner, arg.inner);
    if (context == nullptr && shares_context(i)) context = arg.context;
    if (arg.window == nullptr) continue;
    mixes_types = mixes_types || arg.mixes_types ||
                  (window != nullptr && window->args[0].text != arg.window->args[0].text);
    if (window == nullptr) window = arg.window;
  }
}

Clauses clauses_of(const Ast& query) { return ClauseReader().read(query); }

void start_at_variable(Term& qualifier, std::uint32_t variable) {
  if (qualifier.context == nullptr) return;
  if (qualifier.op() == Ast::Op::step || implies_context_node(*qualifier.ast)) qualifier.variable = variable;
  for (std::size_t i = 0; i < qualifier.args.size(); ++i) {
    if (qualifier.shares_context(i)) start_at_variable(qualifier.args[i], variable);
  }
  const std::uint32_t inner = qualifier.inner;
  qualifier.gather();
  qualifier.inner = inner;
}

std::string TermWriter::text(const Term& term, const Replace& replace) const {
  std::string out;
  write(term, replace, out);
  return out;
}

void TermWriter::write(const Term& term, const Replace& replace, std::string& out) const {
  if (replace && replace(term, out)) return;
  if (term.moved) {
    out += "true()";
  } else if (term.variable != kNoVariable) {
    const std::string name = "$xsift:v" + std::to_string(levels_[term.variable]);
    const bool is_call = term.op() == Ast::Op::call;
    out += is_call ? term.ast->text + "(" + name + ")" : name;
    if (is_call || term.is_variable()) return;
    out += '/';
    copy(term, replace, out);
  } else if (term.op() == Ast::Op::variable && term.inner != kNoVariable) {
    out.append("$xsift:i").append(std::to_string(term.inner));
  } else if (term.is_call("docType")) {
    out += "(/)";
  } else {
    copy(term, replace, out);
  }
}

void TermWriter::copy(const Term& term, const Replace& replace, std::string& out) const {
  std::size_t at = term.ast->span.begin;
  const bool is_absolute =
      term.op() == Ast::Op::path && term.args[0].is_call("docType") && term.args[0].place.begin == at;
  for (const Term& arg : term.args) {
    if (is_absolute && &arg == term.args.data()) {
      at = query_.find('/', arg.place.end);
      continue;
    }
    const bool is_inlined = arg.place.begin != arg.ast->span.begin;
    const bool has_variable = arg.variables != 0 || arg.inner != kNoVariable;
    if (!is_inlined && !has_variable && arg.window == nullptr && !arg.moved && arg.args.empty()) continue;
    out += query_.substr(at, arg.place.begin - at);
    if (is_inlined) out += '(';
    write(arg, replace, out);
    if (is_inlined) out += ')';
    at = arg.place.end;
  }
  out += query_.substr(at, term.ast->span.end - at);
}

}  // namespace xsift::compiler
