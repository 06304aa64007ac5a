// The operators and paths of XPath 3.1, with the precedence of XPath 1.0 where the two differ. The parts that
// keywords lead are in the xquery_*.cpp files; query_reader.hpp lists the seams.
//
//   /a/(b|c)[1]    path(root, step(a), filter(union(step(b), step(c)), 1))
//
// `*` and `div` may be operators or name tests. Section 3.7 of XPath 1.0 decides by the token before them;
// here the rule that meets them decides.
#include "compiler/syntax/combinators.hpp"
#include "compiler/syntax/parse.hpp"
#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {
namespace xpath {

// NOLINTBEGIN(readability-identifier-naming): parsers are named as productions, and Spirit asks for NAME_def.

constexpr x3::rule<class Expression> expression = "expression";
constexpr x3::rule<class Operand> operand = "operand";
constexpr x3::rule<class Path> path = "path";
constexpr x3::rule<class Step> step = "step";
constexpr x3::rule<class List> list = "list";

// A part of the grammar that is a plain function.
constexpr auto part(bool (*function)(QueryReader&)) {
  return Custom([function](const char*& at, const char*, AstBuilder& builder, const auto&) {
    QueryReader in(at, builder);
    if (!function(in)) return false;
    at = in.at();
    return true;
  });
}

constexpr auto word(std::string_view text) { return keyword(text, Dots::in_name); }

constexpr auto name = ncname(Dots::in_name);
constexpr auto full_name = scan(&expanded_name_length);
constexpr auto some_expression = need(expression, "an expression");

constexpr auto name_test =
    refuse(full_name >> blanks >> '(',
           "expected a step, found a function call; a function takes no axis, so write f(@a) or @a/f(.)") >>
    act((scan(&braced_uri_length) >> need(name | '*', "a name or '*' after the URI")) |
            ('*' >> -(':' >> name)) | (name >> -(':' >> need(name | '*', "a name or '*' after the prefix"))),
        &AstBuilder::name_test);
constexpr auto kind_test = part(read_kind_test);
constexpr auto axis = act('@', &AstBuilder::axis) |
                      (&(name >> blanks >> "::") >> act(name, &AstBuilder::axis) >> "::" >> blanks);
constexpr auto axis_step =
    act((axis >> need(kind_test | name_test, "a name, '*' or a test such as text()")) | name_test,
        &AstBuilder::step);
constexpr auto dots = act(x3::lit("..") | '.', &AstBuilder::abbreviation);

constexpr auto list_def = act(some_expression >> *(symbol(',') >> some_expression), &AstBuilder::list);
constexpr auto items = act(&(x3::lit(')') | '}'), &AstBuilder::list) | list;
constexpr auto group = act(nested('(', items, ')', "an operator or ')'"), &AstBuilder::group);
constexpr auto enclosed = nested('{', items, '}', "an operator, ',' or '}'");
constexpr auto predicate = act(nested('[', list, ']', "an operator or ']'"), &AstBuilder::qualifier);

constexpr auto arguments =
    nested('(', -(expression >> *(symbol(',') >> some_expression)), ')', "an operator, ',' or ')'");
constexpr auto call = &(full_name >> blanks >> '(') >>
                      act(act(full_name, &AstBuilder::function_name) >> arguments, &AstBuilder::call);
constexpr auto variable = part([](QueryReader& in) { return in.variable(); });

constexpr auto step_def = (part(refuse_step) | number | literal | variable | dots | group |
                           part(read_constructor) | kind_test | call | axis_step) >>
                          *predicate >> -part(refuse_after_step);

constexpr auto some_step = need(step, "a step (a name, '*', '@name', '.' or '..')");
constexpr auto descendants = act("//", &AstBuilder::abbreviation) >> some_step;
constexpr auto further_steps = *(descendants | (symbol('/') >> some_step));
// As in XPath 1.0, `/<a` compares the root with `a`.
constexpr auto first_step = !('<' >> !(full_name >> blanks >> "/>")) >> step;
constexpr auto path_def =
    act((act(&x3::lit("//"), &AstBuilder::root) >> further_steps) |
            (act('/', &AstBuilder::root) >> -(first_step >> further_steps)) | (step >> further_steps),
        &AstBuilder::path);

constexpr auto sign = act(x3::lit('-') | '+', &AstBuilder::sign);
constexpr auto mapping = *(act('!' >> !x3::lit('='), &AstBuilder::binary) >> need(path, "an expression")) >>
                         -part(read_suffixes);
constexpr auto set_operator =
    act(('|' >> !x3::lit('|')) | word("union") | word("intersect") | word("except"), &AstBuilder::binary);
constexpr auto operand_def = ((+sign >> need(path, "an expression")) | path | part(refuse_operand)) >>
                             mapping >> *(set_operator >> need(path, "a path") >> mapping);

// `a<<b/>` compares `a` with a new element, while `a<<b` asks which comes first.
constexpr auto tag = '<' >> full_name >> blanks >> (x3::lit("/>") | '>' | (full_name >> blanks >> '='));
constexpr auto word_operator = scan([](std::string_view rest) {
  const std::size_t length = name_length(rest, Dots::in_name);
  return AstBuilder::is_binary(rest.substr(0, length)) ? length : 0;
});
constexpr auto other_operator = act(
    word_operator | ('<' >> !tag >> '<') | ">>" | "||" | comparison | '+' | '-' | '*', &AstBuilder::binary);
constexpr auto expression_def =
    part(read_keyword_expression) |
    act(operand >> *(other_operator >> need(operand, "an expression")), &AstBuilder::expression);

BOOST_SPIRIT_DEFINE(expression, operand, path, step, list)

// NOLINTEND(readability-identifier-naming)

// Every seam gives the rules the same type of context, so each rule is compiled once.
template <typename Parser>
bool run(const Parser& parser, QueryReader& in) {
  const char* at = in.at();
  if (!read(parser, at, in.builder().end(), x3::make_context<AstBuilder>(in.builder()))) return false;
  in.move_to(at);
  return true;
}

}  // namespace xpath

bool read_expression(QueryReader& in) { return xpath::run(xpath::expression, in); }
void read_list(QueryReader& in) { xpath::run(xpath::list, in); }
bool read_group(QueryReader& in) { return xpath::run(xpath::group, in); }
bool read_arguments(QueryReader& in) { return xpath::run(xpath::arguments, in); }
bool read_enclosed(QueryReader& in) { return xpath::run(xpath::enclosed, in); }

Ast parse_xpath(std::string_view query) {
  AstBuilder builder(query);
  QueryReader in(query.data(), builder);
  read_module(in);
  return builder.result();
}

}  // namespace xsift::compiler::grammar
