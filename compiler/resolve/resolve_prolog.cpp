// The prolog: namespaces, variables and functions.
//
// Later stages do not look into a function. A call exposes all that is inside the nodes of its arguments, or
// the whole document if the function may look anywhere else.
#include <algorithm>
#include <set>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolver.hpp"

namespace xsift::compiler {
namespace {

// What the text of one declaration shows. Names are compared without their prefixes, which errs on the safe
// side.
struct Survey {
  bool looks_outside = false;
  bool uses_context = false;
  bool makes_nodes = false;
  std::set<std::string> names;  // of what it calls, and of variables with their '$'

  void add(const Ast& ast) {
    if (ast.op == Ast::Op::variable) names.insert('$' + local_part(ast.text));
    if (ast.op == Ast::Op::call) add_call(ast);
    makes_nodes = makes_nodes || ast.op == Ast::Op::element || ast.op == Ast::Op::construct;
    uses_context = uses_context || ast.op == Ast::Op::step;
    looks_outside =
        looks_outside || ast.op == Ast::Op::root || (ast.op == Ast::Op::step && ast.axis > Axis::attribute);
    for (const Ast& arg : ast.args) add(arg);
  }

  void add_call(const Ast& call) {
    const std::string name = local_part(call.text);
    names.insert(name);
    const Signature* signature = find_signature(name);
    looks_outside =
        looks_outside || name == "doc" || name == "document" || name == "id" || name == "lang" ||
        (signature != nullptr && signature->parameters.find_first_of("UX") != std::string_view::npos);
    makes_nodes = makes_nodes || (signature != nullptr && signature->result == 'C');
    uses_context = uses_context || (signature != nullptr && signature->takes_context() &&
                                    call.args.size() < signature->most());
  }

  static std::string local_part(const std::string& name) { return name.substr(name.find_last_of(":}") + 1); }
};

Expr whole_document(Span span) {
  Expr all = exposed(make_root(span), 'D');
  all.args[1].test = of_kinds(kContent | kInTag);
  all.args.push_back(make_call(Function::language, Type::string, make_self(span)));
  all.args.push_back(make_call(Function::id, Type::nodes, make_literal("", span)));
  return all;
}

}  // namespace

bool Resolver::constructs_nodes() {
  if (!constructs_nodes_) {
    Survey survey;
    survey.add(query_);
    constructs_nodes_ = survey.makes_nodes;
  }
  return *constructs_nodes_;
}

Expr Resolver::module(const Ast& ast) {
  const auto declarations = std::span(ast.args).first(ast.args.size() - 1);
  declare_namespaces(declarations);
  register_definitions(declarations);
  in_definition_ = true;
  for (const Ast::Op op : {Ast::Op::variable_declaration, Ast::Op::function_declaration}) {
    for (std::uint32_t index = 0; index < declared_.size(); ++index) {
      if (declared_[index].ast->op != op) continue;
      slots_ = 0;
      op == Ast::Op::variable_declaration ? define_variable(index) : define_function(index);
    }
  }
  in_definition_ = false;
  slots_ = static_cast<std::uint32_t>(row_.size());
  return resolve(ast.args.back());
}

void Resolver::declare_namespaces(std::span<const Ast> declarations) {
  std::set<std::string> prefixes;
  for (const Ast& declaration : declarations) {
    if (declaration.op != Ast::Op::namespace_declaration) continue;
    const std::string& prefix = declaration.text;
    const std::string& uri = declaration.args[0].text;
    check_declaration(prefix, uri, declaration.span);
    if (!prefixes.insert(prefix).second)
      throw QueryError("the prefix '" + prefix + "' is declared twice; keep one", declaration.span.begin);
    namespaces_[prefix] = uri;
    if (prefix.empty()) constructor_namespace_ = uri;
  }
}

// A function may call any other, so what a call needs to know is worked out from the text, before any is
// resolved.
void Resolver::register_definitions(std::span<const Ast> declarations) {
  library_ = std::make_shared<Library>(Library{.definitions = {}, .max_depth = options_.max_depth});
  std::set<std::pair<std::string, std::size_t>> taken;
  std::multimap<std::string, std::size_t> users;
  for (const Ast& ast : declarations) {
    if (ast.op == Ast::Op::namespace_declaration) continue;
    const bool is_variable = ast.op == Ast::Op::variable_declaration;
    Declared declared{&ast, is_variable ? '$' + expanded_name(ast.args[0].text) : function_name(ast.text)};
    for (std::size_t i = 0; !is_variable && i + 1 < ast.args.size(); ++i) {
      declared.parameters.push_back(ast.args[i].types.empty()
                                        ? SequenceType{.may_be_empty = true, .may_be_many = true}
                                        : sequence_type(ast.args[i].types[0]));
    }
    if (!ast.types.empty())
      declared.item = as_declared(new_variable(Type::any), sequence_type(ast.types[0])).item_type();
    if (!taken.emplace(declared.name, declared.parameters.size()).second ||
        find_signature(declared.name) != nullptr)
      throw QueryError(
          (is_variable ? declared.name : ast.text + "()") + " is declared already; choose another name",
          ast.span.begin);
    Survey survey;
    if (!is_variable || ast.args.size() > 1) survey.add(ast.args.back());
    declared.is_wide = survey.looks_outside || (is_variable && survey.uses_context);
    declared.makes_nodes = survey.makes_nodes;
    // Until a variable is resolved, those before it can use it without knowing its type.
    if (is_variable && (ast.args.size() > 1 || options_.variables.contains(ast.args[0].text)))
      globals_[declared.name.substr(1)] = [this, index = static_cast<std::uint32_t>(declared_.size())](
                                              Span span) { return invoke(index, {}, span); };
    for (const std::string& name : survey.names) users.emplace(name, declared_.size());
    library_->definitions.push_back(
        {.name = is_variable ? declared.name : ast.text, .body = {}, .is_variable = is_variable});
    declared_.push_back(std::move(declared));
  }
  for (bool Declared::*const fact : {&Declared::is_wide, &Declared::makes_nodes}) {
    std::vector<const Declared*> spreading;
    for (const Declared& declared : declared_) {
      if (declared.*fact) spreading.push_back(&declared);
    }
    while (!spreading.empty()) {
      const std::string& name = spreading.back()->name;
      spreading.pop_back();
      for (auto [user, end] = users.equal_range(
               name.starts_with('$') ? '$' + Survey::local_part(name.substr(1)) : Survey::local_part(name));
           user != end; ++user) {
        if (!std::exchange(declared_[user->second].*fact, true))
          spreading.push_back(&declared_[user->second]);
      }
    }
  }
}

void Resolver::define_variable(std::uint32_t index) {
  Declared& declared = declared_[index];
  const Ast& name = declared.ast->args[0];
  // An external variable without a value is an error only where it is used.
  auto as_call = globals_.extract(declared.name.substr(1));
  if (as_call.empty()) return;
  const bool is_given = declared.ast->flag && options_.variables.contains(name.text);
  Expr value = resolve(is_given ? name : declared.ast->args[1]);
  if (!name.types.empty()) {
    const SequenceType type = sequence_type(name.types[0]);
    const bool is_cast = is_given && type.of == SequenceType::Of::atom && type.atom != AtomType::any;
    value = type_call(is_cast ? Function::cast : Function::treat, std::move(value), type);
  }
  globals_.insert(std::move(as_call));
  // The calls inside a definition do not own the library, so none of them may move out of it.
  if (is_inlined(value) && !contains_bindings(value)) {
    globals_[declared.name.substr(1)] = [value](Span span) {
      Expr copy = value;
      copy.span = span;
      return copy;
    };
  }
  declared.item = value.item_type();
  library_->definitions[index].body = std::move(value);
}

void Resolver::define_function(std::uint32_t index) {
  Declared& declared = declared_[index];
  const Ast& ast = *declared.ast;
  auto outer = std::exchange(scope_, {});
  for (std::size_t i = 0; i < declared.parameters.size(); ++i) {
    if (std::ranges::count(scope_, ast.args[i].text, &decltype(scope_)::value_type::first) != 0)
      throw QueryError("two parameters are called $" + ast.args[i].text + "; rename one",
                       ast.args[i].span.begin);
    Expr parameter = new_variable(Type::any);
    parameter.item = as_declared(parameter, declared.parameters[i]).item_type();
    scope_.emplace_back(ast.args[i].text, std::move(parameter));
  }
  has_context_ = false;
  Expr body = resolve(ast.args.back());
  has_context_ = true;
  scope_ = std::move(outer);
  if (!ast.types.empty()) body = as_declared(std::move(body), sequence_type(ast.types[0]));
  // The calls that are resolved from now on know more.
  declared.item = body.item_type();
  if (body.type == Type::boolean || body.type == Type::string) declared.type = body.type;
  library_->definitions[index].body = std::move(body);
}

Expr Resolver::invoke(std::uint32_t index, std::vector<Expr> args, Span span) {
  const Declared& declared = declared_[index];
  for (std::size_t i = 0; i < args.size(); ++i)
    args[i] = exposed(as_declared(std::move(args[i]), declared.parameters[i]), 'D');
  if (declared.is_wide) args.push_back(whole_document(span));
  Expr call{.op = Expr::Op::invoke,
            .type = declared.type,
            .item = declared.item,
            .uses = declared.makes_nodes ? kMakesNodes : Uses{0},
            .operand = index,
            .args = std::move(args),
            .span = span,
            .library = in_definition_ ? std::shared_ptr<Library>(std::shared_ptr<Library>(), library_.get())
                                      : library_};
  refresh(call);
  return call;
}

}  // namespace xsift::compiler
