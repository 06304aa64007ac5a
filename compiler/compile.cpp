#include "compiler/compile.hpp"

#include <algorithm>
#include <utility>

#include "compiler/resolve/resolve.hpp"
#include "compiler/rewrite/split_flwr.hpp"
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

void shift_spans(Expr& expr, std::size_t by) {
  expr.span = {expr.span.begin + by, expr.span.end + by};
  for (Expr& arg : expr.args) shift_spans(arg, by);
}

// The columns' texts are appended to the query's text, since labels are cut from that.
void add_columns(CompiledQuery& query, const CompileOptions& options) {
  if (!query.selects_nodes) throw QueryError("the rows must be a path, and this is a value", 0);
  Expr row = make_call(Function::row, Type::string, Span{query.text.size() + 2});
  for (std::size_t column = 0; column < options.columns.size(); ++column) {
    try {
      Expr cell = resolve(parse(options.columns[column], Syntax::xpath), options);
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

}  // namespace

Plan compile(std::span<const std::string> queries, const CompileOptions& options) {
  Plan plan{.strict = options.strict};
  plan.queries.reserve(queries.size());
  for_each_query(queries.size(), [&](std::uint32_t index) {
    const Ast ast = parse(queries[index], options.syntax);
    Expr expr = resolve(ast, options);
    optimise_definitions(expr);
    if (expr.uses_bindings()) {
      plan.queries.push_back(plan_flwr(std::move(expr), queries[index]));
      return;
    }
    CompiledQuery query{.text = queries[index],
                        .selects_nodes = expr.type == Type::nodes,
                        .stops_early = stops_early(ast.op == Ast::Op::module ? ast.args.back() : ast, expr)};
    query.expr = std::make_shared<const Expr>(optimised(std::move(expr)));
    plan.queries.push_back(std::move(query));
  });
  if (!options.columns.empty()) add_columns(plan.queries.at(0), options);
  Translator translator(plan.queries);
  for_each_query(queries.size(),
                 [&](std::uint32_t index) { translator.add_query(plan.queries[index], index); });
  plan.transducers = translator.finish();
  return plan;
}

}  // namespace xsift::compiler
