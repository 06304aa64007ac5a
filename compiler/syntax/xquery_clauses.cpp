// The expressions that start with a keyword: FLWR, `if`, `some`, `every`, `switch` and `typeswitch`.
//
//   for $a at $i in b count $n return c    flwr(for($a, step(b), $i), count($n), step(c))
//
// No word is reserved: each is a keyword only before a token that cannot follow an element's name.
#include <utility>

#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {
namespace clauses {
namespace {

using Op = Ast::Op;

void for_binding(QueryReader& in, bool quantified) {
  const auto start = in.mark();
  read_typed_variable(in);
  const bool allows_empty = !quantified && in.words({"allowing", "empty"});
  const bool numbered = !quantified && in.word("at");
  if (numbered) in.need_variable();
  in.need("in");
  in.need_expression();
  Ast& clause = in.gather(Op::for_, start);
  clause.flag = allows_empty;
  if (numbered) std::swap(clause.args[1], clause.args[2]);
}

void for_bindings(QueryReader& in, bool quantified) {
  for (bool more = true; more; more = in.symbol(",")) for_binding(in, quantified);
}

void let_bindings(QueryReader& in) {
  for (bool more = true; more; more = in.symbol(",")) {
    const auto start = in.mark();
    read_typed_variable(in);
    in.need(":=");
    in.need_expression();
    in.gather(Op::let, start);
  }
}

void group_keys(QueryReader& in) {
  for (bool first = true; first || in.symbol(","); first = false) {
    const auto start = in.mark();
    read_typed_variable(in);
    if (!in.builder().top().types.empty() || in.sees({":="})) {
      in.need(":=");
      in.need_expression();
    }
    in.gather(Op::group, start).continues = !first;
    if (in.word("collation")) read_collation(in);
  }
}

void order_keys(QueryReader& in) {
  for (bool first = true; first || in.symbol(","); first = false) {
    const auto start = in.mark();
    in.need_expression();
    Ast& key = in.gather(Op::ascending, start);
    key.continues = !first;
    if (!in.word("ascending") && in.word("descending")) key.op = Op::descending;
    key.flag = in.builder().settings().empty_greatest;
    if (in.word("empty")) {
      key.flag = in.word("greatest");
      if (!key.flag && !in.word("least")) in.expected("'greatest' or 'least'");
    }
    if (in.word("collation")) read_collation(in);
  }
}

bool sees_window(const QueryReader& in) {
  return in.sees({"for", "tumbling", "window"}) || in.sees({"for", "sliding", "window"});
}

bool clause(QueryReader& in) {
  const auto start = in.mark();
  if (sees_window(in)) in.refuse("window clauses");
  if (in.word("for")) {
    for_bindings(in, false);
  } else if (in.word("let")) {
    let_bindings(in);
  } else if (in.word("where")) {
    in.need_expression();
    in.gather(Op::where, start);
  } else if (in.words({"group", "by"})) {
    group_keys(in);
  } else if (in.word("order") || in.words({"stable", "order"})) {
    in.need("by");
    order_keys(in);
  } else if (in.sees({"count", "$"})) {
    in.need("count");
    in.need_variable();
    in.gather(Op::count, start);
  } else {
    return false;
  }
  return true;
}

// Reads `keyword` and the expression after it. An operator could stand there too, and the error says so.
void branch(QueryReader& in, std::string_view keyword, std::string_view choices) {
  if (!in.word(keyword)) in.expected(choices);
  in.need_expression();
}

Op flwr(QueryReader& in) {
  for (bool more = true; more;) more = clause(in);
  const Op last = in.builder().top().op;
  branch(in, "return",
         last == Op::ascending || last == Op::descending || last == Op::group
             ? "an operator, ',' or 'return'"
             : "an operator, 'for', 'let', 'where', 'order by' or 'return'");
  return Op::flwr;
}

Op quantified(QueryReader& in) {
  const Op op = in.name() == "some" ? Op::some : Op::every;
  for_bindings(in, true);
  branch(in, "satisfies", "an operator, ',' or 'satisfies'");
  return op;
}

Op conditional(QueryReader& in) {
  in.need("if");
  read_group(in);
  branch(in, "then", "'then'");
  branch(in, "else", "an operator or 'else'");
  return Op::if_;
}

Op value_switch(QueryReader& in) {
  in.need("switch");
  read_group(in);
  if (!in.sees({"case"})) in.expected("'case'");
  while (in.sees({"case"})) {
    const auto start = in.mark();
    while (in.word("case")) in.need_expression();
    branch(in, "return", "an operator, 'case' or 'return'");
    in.gather(Op::case_, start);
  }
  if (!in.word("default")) in.expected("an operator, 'case' or 'default'");
  branch(in, "return", "'return'");
  return Op::switch_;
}

void type_case(QueryReader& in) {
  const auto start = in.mark();
  const bool is_default = in.name() == "default";
  std::string variable = in.variable() ? in.builder().result().text : std::string();
  std::vector<WrittenType> types;
  if (!is_default && !variable.empty()) in.need("as");
  for (bool more = !is_default; more; more = in.symbol("|")) types.push_back(read_sequence_type(in));
  branch(in, "return", "'return'");
  Ast& ast = in.gather(Op::case_, start);
  ast.text = std::move(variable);
  ast.types = std::move(types);
}

Op type_switch(QueryReader& in) {
  in.need("typeswitch");
  read_group(in);
  if (!in.sees({"case"})) in.expected("'case'");
  while (in.sees({"case"})) type_case(in);
  if (!in.sees({"default"})) in.expected("an operator, 'case' or 'default'");
  type_case(in);
  return Op::typeswitch;
}

using Part = Op (*)(QueryReader&);

Part choose(const QueryReader& in) {
  if (in.sees({"for", "$"}) || in.sees({"let", "$"}) || sees_window(in)) return flwr;
  if (in.sees({"some", "$"}) || in.sees({"every", "$"})) return quantified;
  if (in.sees({"if", "("})) return conditional;
  if (in.sees({"switch", "("})) return value_switch;
  if (in.sees({"typeswitch", "("})) return type_switch;
  return nullptr;
}

}  // namespace
}  // namespace clauses

bool read_keyword_expression(QueryReader& in) {
  const clauses::Part part = clauses::choose(in);
  if (part == nullptr) return false;
  const auto start = in.mark();
  in.builder().enter(in.at());
  const Ast::Op op = part(in);
  in.gather(op, start);
  in.builder().leave();
  return true;
}

// Text is always compared by code point, so naming that collation changes nothing.
void read_collation(QueryReader& in) {
  const QueryReader start = in;
  if (in.need_string() != "http://www.w3.org/2005/xpath-functions/collation/codepoint") {
    start.refuse("collations other than the order of code points");
  }
}

}  // namespace xsift::compiler::grammar
