// Regular path expressions with qualifiers (Olteanu, Kiesling and Bry, "An Evaluation of Regular Path
// Expressions with Qualifiers against XML Streams").
//
//   root.a*[b].c    path(root, filter(optional(closure(step(a))), step(b)), step(c))
//
// A parenthesis in a qualifier may open a path, `(b|c).d`, or a condition, `(b or c) and d`. Both are read as
// one kind of expression, so that nothing is read twice, and the finished tree is checked.
#include <xsift/error.hpp>

#include "compiler/syntax/combinators.hpp"
#include "compiler/syntax/parse.hpp"

namespace xsift::compiler::grammar {
namespace rpeq {

// NOLINTBEGIN(readability-identifier-naming): parsers are named as productions, and Spirit asks for NAME_def.

constexpr x3::rule<class RpeqExpression> expression = "expression";
constexpr x3::rule<class RpeqSteps> steps = "steps";
constexpr x3::rule<class RpeqStep> step = "step";

constexpr auto word(std::string_view text) { return keyword(text, Dots::end_name); }

constexpr const char* kStep = "a step (a name, '_', '*', '@name' or '(')";
constexpr auto name = ncname(Dots::end_name);
constexpr auto some_expression = need(expression, kStep);
constexpr auto group = nested('(', some_expression, ')', "an operator or ')'");

constexpr auto star = x3::lit('*') | "⋆";
constexpr auto label = act(word("_") >> !x3::lit(':'), &AstBuilder::wildcard) |
                       act(name >> -(':' >> need(name, "a name after the prefix")), &AstBuilder::name_test) |
                       act(&x3::lit('"') >> quoted, &AstBuilder::quoted_name);
constexpr auto attribute =
    act(act('@', &AstBuilder::axis) >> need(label | act('*', &AstBuilder::wildcard), "a name after '@'"),
        &AstBuilder::step);
constexpr auto any_path = act(act(star, &AstBuilder::wildcard), &AstBuilder::repetition);
constexpr auto qualifier =
    act(nested('[', some_expression, ']', "an operator or ']'"), &AstBuilder::qualifier);
constexpr auto repetition = act(star | '+' | '?', &AstBuilder::repetition);

constexpr auto step_def =
    (attribute >> refuse('.', "an attribute has no children, so it must end its path")) |
    ((label | any_path | act(group, &AstBuilder::group)) >> *(qualifier | repetition));
constexpr auto steps_def = *(symbol('.') >> need(step, kStep));

constexpr auto negation = &(word("not") >> blanks >> '(') >>
                          act(act(name, &AstBuilder::function_name) >> group, &AstBuilder::call);
constexpr auto constant = literal | number | (act('-', &AstBuilder::sign) >> need(number, "a number"));
constexpr auto compared = act(comparison, &AstBuilder::binary) >>
                          need(constant, "a quoted string or a number");
constexpr auto term = negation | act(step >> steps, &AstBuilder::path);
constexpr auto set_operator = act(x3::lit('|') | '&', &AstBuilder::binary);
constexpr auto connective = set_operator | act(word("and") | word("or"), &AstBuilder::binary);

constexpr auto expression_def =
    act(term >> *(compared | (connective >> need(term, kStep))), &AstBuilder::expression);

BOOST_SPIRIT_DEFINE(expression, steps, step)

constexpr auto rooted =
    need(act(act(word("root"), &AstBuilder::root) >> *qualifier >> steps, &AstBuilder::path), "'root'");
constexpr auto query = act(rooted >> *(set_operator >> rooted), &AstBuilder::expression);

// NOLINTEND(readability-identifier-naming)

// Conditions belong in qualifiers, and there only under `and`, `or` and `not`.
void check(const Ast& ast, bool may_be_condition) {
  using Op = Ast::Op;
  const bool connects = ast.op == Op::or_ || ast.op == Op::and_ || ast.op == Op::call;
  if ((connects || ast.op == Op::compare) && !may_be_condition) {
    throw QueryError("expected a path, found a condition; a condition goes in a qualifier, as in a[b and c]",
                     ast.span.begin);
  }
  if (ast.op == Op::literal || ast.op == Op::number) {
    throw QueryError("expected a path, found a constant", ast.span.begin);
  }
  for (std::size_t i = 0; i < ast.args.size(); ++i) {
    const Ast& arg = ast.args[i];
    const Op inner = arg.op == Op::negate ? arg.args[0].op : arg.op;
    if (ast.op == Op::compare && i == 1 && (inner == Op::literal || inner == Op::number)) continue;
    check(arg, connects || ast.op == Op::step || (ast.op == Op::filter && i > 0));
  }
}

}  // namespace rpeq

Ast parse_rpeq(std::string_view query) {
  AstBuilder builder(query);
  const char* at = builder.skip(query.data());
  read(rpeq::query, at, builder.end(), x3::make_context<AstBuilder>(builder));
  if (at != builder.end()) builder.expected(at, "an operator or the end of the query");
  Ast ast = builder.result();
  rpeq::check(ast, false);
  return ast;
}

}  // namespace xsift::compiler::grammar
