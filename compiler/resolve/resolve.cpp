#include "compiler/resolve/resolve.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "compiler/ir/function_signatures.hpp"
#include "compiler/ir/regex.hpp"
#include "compiler/resolve/resolve_flwr.hpp"

namespace xsift::compiler {
namespace {

std::string type_name(Type type) {
  switch (type) {
    case Type::nodes: return "a path";
    case Type::strings: return "a list of strings";
    case Type::items: return "a sequence of values or constructed elements";
    case Type::boolean: return "a boolean";
    case Type::number: return "a number";
    default: return "a string";
  }
}

// min, max and avg give no value when there are no nodes.
bool may_be_absent(const Expr& expr) {
  return expr.is_call(Function::min) || expr.is_call(Function::max) || expr.is_call(Function::avg);
}

}  // namespace

Expr converted(Expr expr, Type type) {
  // What min and max give counts as a number, but may be text, and so may a variable that is bound to it.
  const bool may_be_text = expr.op == Expr::Op::variable && expr.type == Type::number;
  if (expr.type == type && !may_be_absent(expr) && !may_be_text) return expr;
  const Function conversion = type == Type::boolean  ? Function::boolean
                              : type == Type::number ? Function::number
                                                     : Function::string;
  return make_call(conversion, type, std::move(expr));
}

namespace {

Kinds kinds_on(Axis axis) {
  switch (axis) {
    case Axis::attribute: return kAttribute;
    case Axis::namespace_: return kNamespace;
    case Axis::parent:
    case Axis::ancestor: return kContainers;
    case Axis::self:
    case Axis::descendant_or_self:
    case Axis::ancestor_or_self: return kAllKinds;
    default: return kContent;
  }
}

void check_arity(const Signature& signature, const Ast& call) {
  const std::size_t most = signature.parameters.size();
  if (call.args.size() >= signature.required && (signature.repeats || call.args.size() <= most)) return;
  std::string expected = std::to_string(signature.required);
  if (signature.repeats) expected += " or more";
  if (most > signature.required) expected += " or " + std::to_string(most);
  throw QueryError(call.text + "() takes " + expected + (expected == "1" ? " argument" : " arguments") +
                       ", not " + std::to_string(call.args.size()),
                   call.span.begin);
}

// A literal pattern is checked now. A bad pattern that comes from the data is a fault of the input.
void check_pattern(const Expr& call) {
  const std::size_t flags_at = call.function == Function::matches ? 2 : 3;
  const Expr& pattern = call.args[1];
  const bool is_written = pattern.op == Expr::Op::literal;
  if (!is_written && call.args.size() <= flags_at) return;
  try {
    compile_pattern(is_written ? pattern.text : "",
                    call.args.size() > flags_at ? call.args[flags_at].text : "");
  } catch (const Error& error) {
    throw QueryError(error.cause(), (is_written ? pattern : call.args.back()).span.begin);
  }
}

class Resolver {
 public:
  explicit Resolver(const CompileOptions& options)
      : options_(options), flwr_(options, [this](const Ast& ast) { return resolve(ast); }) {}

  void declare(const std::string& name, Type type) { flwr_.declare(name, type); }

  Expr resolve(const Ast& ast) {
    switch (ast.op) {
      case Ast::Op::root: return make_expr(Expr::Op::root, Type::nodes, {}, ast.span);
      case Ast::Op::step: return step(ast);
      case Ast::Op::filter: return filter(ast);
      case Ast::Op::path: return on_nodes(Expr::Op::path, ast, "'/'");
      case Ast::Op::closure: return on_nodes(Expr::Op::closure, ast, "a closure");
      case Ast::Op::optional: return on_nodes(Expr::Op::optional, ast, "'?'");
      case Ast::Op::union_: return on_nodes(Expr::Op::union_, ast, "'|'");
      case Ast::Op::intersect: return on_nodes(Expr::Op::intersect, ast, "'intersect'");
      case Ast::Op::except: return on_nodes(Expr::Op::except, ast, "'except'");
      case Ast::Op::is: return converted(on_nodes(Expr::Op::intersect, ast, "'is'"), Type::boolean);
      case Ast::Op::or_: return on_values(Expr::Op::or_, Type::boolean, ast);
      case Ast::Op::and_: return on_values(Expr::Op::and_, Type::boolean, ast);
      case Ast::Op::arithmetic: return on_values(Expr::Op::arithmetic, Type::number, ast);
      case Ast::Op::negate: return on_values(Expr::Op::negate, Type::number, ast);
      case Ast::Op::compare: return comparison(ast);
      case Ast::Op::literal: return literal(ast.text, ast.span);
      case Ast::Op::number: return make_number(ast.number, ast.span);
      case Ast::Op::variable: return variable(ast);
      case Ast::Op::call:
        if (ast.text == "docType") return document_type(ast);
        return ast.text == "doc" || ast.text == "document" ? document(ast) : call(ast);
      default: after_flwr_ = after_flwr_ || ast.op == Ast::Op::flwr; return flwr_.resolve(ast);
    }
  }

 private:
  static Expr literal(const std::string& text, Span span) {
    return Expr{.op = Expr::Op::literal, .type = Type::string, .text = text, .span = span};
  }

  // doc() opens nothing: whatever it names stands for the input.
  Expr document(const Ast& ast) {
    const Expr name = ast.args.size() == 1 ? resolve(ast.args[0]) : Expr{};
    if (name.op != Expr::Op::literal) {
      throw QueryError(ast.text + "() takes one string in quotes, and stands for the input", ast.span.begin);
    }
    if (document_ && *document_ != name.text) {
      throw QueryError("this names a second document, but a query reads only its input; use one name",
                       ast.args[0].span.begin);
    }
    document_ = name.text;
    return make_expr(Expr::Op::root, Type::nodes, std::vector<Expr>{}, ast.span);
  }

  [[nodiscard]] Expr document_type(const Ast& ast) const {
    if (!options_.document_types)
      throw QueryError("docType() is for subscriptions; see " + remedy::subscribe(), ast.span.begin);
    if (ast.args.size() != 1 || ast.args[0].op != Ast::Op::literal || ast.args[0].text.empty())
      throw QueryError("docType() takes the name of one type, in quotes", ast.span.begin);
    return make_expr(Expr::Op::root, Type::nodes, std::vector<Expr>{}, ast.span);
  }

  Expr variable(const Ast& ast) {
    if (std::optional<Expr> bound = flwr_.variable(ast)) return std::move(*bound);
    const auto found = options_.variables.find(ast.text);
    if (found == options_.variables.end()) {
      throw QueryError("$" + ast.text + " has no value; give it one with " + remedy::variable(ast.text),
                       ast.span.begin);
    }
    return literal(found->second, ast.span);
  }

  Expr nodes(const Ast& ast, const std::string& user) {
    Expr expr = as_node_set(resolve(ast));
    if (expr.type != Type::nodes) {
      throw QueryError(user + " needs a path, and this is " + type_name(expr.type), ast.span.begin);
    }
    return expr;
  }

  Expr on_nodes(Expr::Op op, const Ast& ast, const std::string& user) {
    std::vector<Expr> args;
    args.reserve(ast.args.size());
    for (const Ast& arg : ast.args) args.push_back(nodes(arg, user));
    return make_expr(op, Type::nodes, std::move(args), ast.span);
  }

  Expr on_values(Expr::Op op, Type type, const Ast& ast) {
    std::vector<Expr> args;
    args.reserve(ast.args.size());
    for (const Ast& arg : ast.args) args.push_back(converted(resolve(arg), type));
    Expr expr = make_expr(op, type, std::move(args), ast.span);
    expr.operators = ast.operators;
    return expr;
  }

  Expr comparison(const Ast& ast) {
    Expr expr = make_comparison(ast.comparison, resolve(ast.args[0]), resolve(ast.args[1]), ast.span);
    const auto has = [&](auto test) { return std::ranges::any_of(expr.args, test); };
    const bool with_boolean = has([](const Expr& side) { return side.type == Type::boolean; });
    for (Expr& side : expr.args) {
      if (with_boolean && side.may_hold_nodes()) side = converted(std::move(side), Type::boolean);
    }
    expr.textual = !options_.strict && ast.comparison != Comparison::equal &&
                   ast.comparison != Comparison::not_equal &&
                   has([](const Expr& side) { return side.type == Type::string && is_written_text(side); });
    return expr;
  }

  Expr predicate(const Ast& ast) {
    Expr expr = resolve(ast);
    if (expr.item == Type::number) expr = converted(std::move(expr), Type::number);
    if (expr.type != Type::number) return converted(std::move(expr), Type::boolean);
    return make_comparison(Comparison::equal, make_call(Function::position, Type::number, ast.span),
                           std::move(expr), ast.span);
  }

  Expr filter(const Ast& ast) {
    std::vector<Expr> args;
    args.push_back(nodes(ast.args[0], "a qualifier"));
    for (std::size_t i = 1; i < ast.args.size(); ++i) args.push_back(predicate(ast.args[i]));
    if (args[0].op == Expr::Op::node_set) {
      throw QueryError("a sequence takes no qualifier; write a 'for' with a 'where'", ast.args[1].span.begin);
    }
    return make_expr(Expr::Op::filter, Type::nodes, std::move(args), ast.span);
  }

  Expr step(const Ast& ast) {
    const bool in_tag = ast.axis == Axis::attribute || ast.axis == Axis::namespace_;
    Expr expr =
        make_step(in_tag ? Axis::child : ast.axis, limited(node_test(ast), kinds_on(ast.axis)), ast.span);
    for (const Ast& arg : ast.args) expr.args.push_back(predicate(arg));
    refresh(expr);
    return expr;
  }

  NodeTest node_test(const Ast& step) {
    const WrittenTest& written = step.test;
    switch (written.type) {
      case WrittenTest::Type::node: return {};
      case WrittenTest::Type::text: return of_kinds(kText);
      case WrittenTest::Type::comment: return of_kinds(kComment);
      case WrittenTest::Type::instruction:
        return written.has_target ? NodeTest{.kinds = kInstruction, .local = written.local}
                                  : of_kinds(kInstruction);
      case WrittenTest::Type::name: break;
    }
    NodeTest test = of_kinds(step.axis == Axis::attribute    ? kAttribute
                             : step.axis == Axis::namespace_ ? kNamespace
                                                             : kElement);
    if (written.local != "*") test.local = written.local;
    if (written.prefix == "*" || (written.prefix.empty() && !test.local)) return test;
    bind(test, written.prefix, step.span);
    return test;
  }

  void bind(NodeTest& test, const std::string& prefix, Span span) {
    test.space = NodeTest::Space::prefix;
    test.space_name = prefix;
    // An unprefixed attribute is in no namespace, and "xml" names only one, so for both the prefix is enough.
    if ((prefix.empty() && test.kinds != kElement) || prefix == "xml") return;
    const auto bound = options_.namespaces.find(prefix);
    if (bound != options_.namespaces.end()) {
      test.space = NodeTest::Space::uri;
      test.space_name = bound->second;
    } else if (options_.strict && prefix.empty()) {
      test.space = NodeTest::Space::uri;
    } else if (options_.strict) {
      throw QueryError("the prefix '" + prefix + "' is not bound; bind it with " + remedy::prefix(prefix),
                       span.begin);
    }
  }

  [[nodiscard]] Expr argument(Expr arg, char parameter, const std::string& function) const {
    if (parameter == 's') return converted(std::move(arg), Type::string);
    if (parameter == 'n') return converted(std::move(arg), Type::number);
    if (parameter == 'b') return converted(std::move(arg), Type::boolean);
    if (may_be_absent(arg) && (function == "exists" || function == "empty")) return std::move(arg.args[0]);
    if (parameter == 'N') arg = as_node_set(std::move(arg));
    // A `let` that was put in its variable's place leaves a single value that uses no bindings.
    const bool is_sequence = arg.uses_bindings() || (after_flwr_ && arg.type != Type::strings);
    if (parameter == 'L' && is_sequence && arg.type != Type::nodes) {
      arg = make_expr(Expr::Op::sequence, Type::items, std::move(arg));
      // A sequence of one false or zero still exists.
      const bool counts = function == "exists" || function == "empty";
      return counts ? make_call(Function::count, Type::number, std::move(arg)) : std::move(arg);
    }
    if (parameter == 'a' || arg.type == Type::nodes || (parameter == 'L' && arg.type == Type::strings))
      return arg;
    throw QueryError(function + "() needs a path, and this is " + type_name(arg.type), arg.span.begin);
  }

  Expr call(const Ast& ast) {
    const Signature* signature = find_signature(ast.text);
    if (signature == nullptr) {
      throw QueryError("there is no function " + ast.text + "(); the functions are " + function_names(),
                       ast.span.begin);
    }

    check_arity(*signature, ast);
    const std::string_view parameters = signature->parameters;
    Expr expr = make_call(signature->function, signature->result, ast.span);
    if (expr.function == Function::language_matches) {
      expr.args.push_back(make_call(Function::language, Type::string, make_self(ast.span)));
    }
    for (std::size_t i = 0; i < ast.args.size(); ++i) {
      expr.args.push_back(
          argument(resolve(ast.args[i]), parameters[std::min(i, parameters.size() - 1)], ast.text));
    }
    if (ast.args.empty() && !parameters.empty()) {
      expr.args.push_back(argument(make_self(ast.span), parameters[0], ast.text));
    }
    if (expr.function == Function::not_) expr.args[0] = converted(std::move(expr.args[0]), Type::boolean);
    if (expr.function == Function::matches || expr.function == Function::replace) check_pattern(expr);
    refresh(expr);
    return expr;
  }

  const CompileOptions& options_;
  FlwrResolver flwr_;
  std::optional<std::string> document_;
  bool after_flwr_ = false;
};

}  // namespace

Expr resolve(const Ast& ast, const CompileOptions& options,
             std::span<const std::pair<std::string, Type>> operands) {
  Resolver resolver(options);
  for (const auto& [name, type] : operands) resolver.declare(name, type);
  return resolver.resolve(ast);
}

}  // namespace xsift::compiler
