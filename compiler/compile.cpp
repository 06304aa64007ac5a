#include "compiler/compile.hpp"

#include <algorithm>
#include <utility>

#include "compiler/fuse/fuse.hpp"
#include "compiler/fuse/fuse_columns.hpp"
#include "compiler/resolve/resolve.hpp"
#include "compiler/rewrite/split_flwr.hpp"
#include "compiler/subscription/dependencies.hpp"
#include "compiler/translate/translator.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// This looks at the query as it is written, for (path)[n], boolean(path) or exists(path).
bool stops_early(const Ast& ast, const Expr& resolved) {
  if (ast.op == Ast::Op::call)
    return resolved.is_call(Function::boolean) && resolved.args[0].type == Type::nodes;
  if (ast.op != Ast::Op::filter || ast.args.size() != 2) return false;
  const Expr& predicate = resolved.args[1];
  return is_position_bound(predicate) && predicate.comparison == Comparison::equal;
}

// The columns' texts are appended to the query's text, since labels are cut from that.
void add_columns(CompiledQuery& query, const CompileOptions& options) {
  if (!query.selects_nodes) throw QueryError("the rows must be a path, and this is a value", 0);
  Expr row = make_call(Function::row, Type::string, Span{query.text.size() + 2});
  for (std::size_t column = 0; column < options.columns.size(); ++column) {
    try {
      Ast ast = parse(options.columns[column], Syntax::xpath);
      if (options.ends_with_fields && column + 1 == options.columns.size()) {
        ast.op = Ast::Op::call;
        ast.text = "#fields";
      }
      Expr cell = resolve_column(ast, options);
      optimise_definitions(cell);
      row.args.push_back(optimised(std::move(cell)));
    } catch (const QueryError& error) {
      throw QueryError(error.cause(), error.position(), column + 1);
    }
    shift_spans(row.args.back(), query.text.append(", ").size());
    query.text += options.columns[column];
  }
  row.span.end = query.text.size();
  refresh(row);
  query.contexts = std::exchange(query.expr, std::make_shared<const Expr>(std::move(row)));
  query.selects_nodes = false;
}

bool may_ask_for_lines(const Expr& query) {
  const auto asks = [](const Expr& part) { return part.is_call(Function::line_number); };
  if (find_part(query, asks) != nullptr) return true;
  const Expr* call = find_part(query, [](const Expr& part) { return part.op == Expr::Op::invoke; });
  return call != nullptr &&
         std::ranges::any_of(call->library->definitions, [&](const Definition& definition) {
           return find_part(definition.body, asks) != nullptr;
         });
}

// Marks an error with the query that it is from.
template <typename Work>
void for_each_query(std::size_t count, const Work& work) {
  for (std::uint32_t index = 0; index < count; ++index) {
    try {
      work(index);
    } catch (const QueryError& error) {
      throw QueryError(error.cause(), error.position(), index);
    }
  }
}

CompiledQuery plan_query(ResolvedQuery query) {
  if (query.expr.uses_bindings()) return plan_flwr(std::move(query.expr), std::move(query.text));
  CompiledQuery compiled{.text = std::move(query.text),
                         .selects_nodes = query.expr.type == Type::nodes,
                         .stops_early = query.stops_early};
  compiled.expr = std::make_shared<const Expr>(optimised(std::move(query.expr)));
  return compiled;
}

}  // namespace

ResolvedQuery resolve_query(const std::string& query, const CompileOptions& options) {
  const Ast ast = parse(query, options.syntax);
  ResolvedQuery resolved{resolve(ast, options), query};
  optimise_definitions(resolved.expr);
  resolved.stops_early = !resolved.expr.uses_bindings() &&
                         stops_early(ast.op == Ast::Op::module ? ast.args.back() : ast, resolved.expr);
  return resolved;
}

Plan compile(std::span<const std::string> queries, const CompileOptions& options) {
  std::vector<ResolvedQuery> resolved;
  resolved.reserve(queries.size());
  for_each_query(queries.size(),
                 [&](std::uint32_t index) { resolved.push_back(resolve_query(queries[index], options)); });
  return compile(std::move(resolved), options);
}

Plan compile(std::vector<ResolvedQuery> queries, const CompileOptions& options) {
  Plan plan{.strict = options.strict};
  plan.uses_lines = std::ranges::any_of(queries, may_ask_for_lines, &ResolvedQuery::expr);
  plan.queries.reserve(queries.size());
  for_each_query(queries.size(),
                 [&](std::uint32_t index) { plan.queries.push_back(plan_query(std::move(queries[index]))); });
  queries = std::vector<ResolvedQuery>();
  if (!options.columns.empty()) {
    add_columns(plan.queries.at(0), options);
    plan.uses_lines = plan.uses_lines || std::ranges::any_of(plan.queries[0].expr->args, may_ask_for_lines);
  }
  Translator translator(plan.queries, options.has_families);
  for_each_query(plan.queries.size(),
                 [&](std::uint32_t index) { translator.add_query(plan.queries[index], index); });
  plan.transducers = translator.finish();
  plan.fusion = fuse(plan.transducers);
  fuse_columns(plan);
  return plan;
}

}  // namespace xsift::compiler
