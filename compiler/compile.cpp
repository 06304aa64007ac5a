#include "compiler/compile.hpp"

#include <algorithm>

#include "compiler/resolve.hpp"
#include "compiler/simplify.hpp"
#include "compiler/translator.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// Told from the query as it is written: (path)[n], boolean(path) or exists(path).
bool stops_early(const Ast& ast, const Expr& resolved) {
  if (ast.op == Ast::Op::call)
    return resolved.is_call(Function::boolean) && resolved.args[0].type == Type::nodes;
  if (ast.op != Ast::Op::filter || ast.args.size() != 2) return false;
  const Expr& predicate = resolved.args[1];
  return is_position_bound(predicate) && predicate.comparison == Comparison::equal;
}

}  // namespace

Plan compile(std::span<const std::string> queries, const CompileOptions& options) {
  Plan plan{.strict = options.strict};
  plan.queries.reserve(queries.size());
  Translator translator;
  for (std::uint32_t index = 0; index < queries.size(); ++index) {
    try {
      const Ast ast = parse(queries[index], options.syntax);
      Expr expr = resolve(ast, options);
      CompiledQuery query{.text = queries[index],
                          .selects_nodes = expr.type == Type::nodes,
                          .stops_early = stops_early(ast, expr)};
      query.expr = std::make_shared<const Expr>(simplify(std::move(expr)));
      plan.queries.push_back(std::move(query));
      translator.add_query(plan.queries.back(), index);
    } catch (const QueryError& error) {
      throw QueryError(error.what(), error.position(), index);
    }
  }
  plan.transducers = translator.finish();
  return plan;
}

}  // namespace xsift::compiler
